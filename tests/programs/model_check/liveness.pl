% LTL on models that can be followed by hand, and the warnings. tests/system/ltl_test.py has random ones.
:- use_module(library(clpfd)).
:- use_module(library(model_check)).

start(idle).
step(idle, ask, waiting).
step(waiting, dawdle, waiting).
step(waiting, serve, served).
step(served, leave, idle).
answered(g(implies(==(waiting), f(==(served))))).

%! answered(F), model_check(model(start, step), ltl(F), R)
%= fails(lasso([start-idle,ask-waiting],[dawdle-waiting]))
%! answered(F), model_check(model(start, step), ltl(F, [weak(==(serve))]), R)
%= holds
%! answered(F), with_output_to(atom(R), \+ model_check(model(start, step), ltl(F)))
%= '  0  start   idle\n  1  ask     waiting\n  2  dawdle  waiting\n     and again from 1\n'

% The door is open only now and then, so weak fairness does not get anyone through it.
door(open, shut, closed).
door(closed, open, open).
door(open, enter, inside).
%! model_check(model(=(open), door), ltl(f(==(inside)), [weak(==(enter))]), R)
%= fails(lasso([start-open],[shut-closed,open-open]))
%! model_check(model(=(open), door), ltl(f(==(inside)), [strong(==(enter))]), R)
%= holds
%! model_check(model(=(open), door), ltl(g(not(deadlock))), R)
%= fails(lasso([start-open,enter-inside],[]))
%! model_check(model(=(open), door), ltl(g(ef(==(inside)))), R)
%= holds
%! with_output_to(atom(Dot), write_trace_dot(lasso([start-a], [go-b, back-a]))), sub_atom(Dot, _, _, _, '1 -> 0'), R = closed
%= closed

ring(Size, N, next, M) :- M is (N + 1) mod Size.
%! model_check(model(=(0), ring(20000)), ltl(f(g(==(0)))), fails(lasso(_, Loop))), length(Loop, R)
%= 20000

%! model_check(model(start, step), ltl(f(_)), R)
%= error(instantiation_error)
%! model_check(model(start, step), ltl(true, [fair(==(serve))]), R)
%= error(domain_error)
%! model_check(model(start, step), ltl(true, weak(==(serve))), R)
%= error(type_error)
%! model_check(model(=(_), step), ltl(true), R)
%= error(domain_error)

:- dynamic warned/1.
message_hook(format(_, [Reason]), warning, _) :- assertz(warned(Reason)).
warnings(Model, Property, Reasons) :- model_check(Model, Property, _), findall(R, retract(warned(R)), Reasons).
variant(peterson, idle, ask, idle).
crowded(Seats) :- length(Seats, 3), Seats ins 1..2, all_different(Seats).

%! warnings(model(start, variant(petersen)), never(==(bad)), R)
%= ["variant(petersen) gives no transition from any initial state"]
%! warnings(model(start, variant(peterson)), never(==(bad)), R)
%= []
%! warnings(model(start, variant(petersen)), deadlock_free, R)
%= []
%! warnings(model(crowded, step), deadlock_free, R)
%= ["the constraints of crowded allow no state"]
%! warnings(model(start, step), ctl(ag(implies(==(wating), af(==(served))))), R)
%= ["the antecedent ==(wating) is never true"]
%! warnings(model(start, step), ctl(ag(implies(==(waiting), ef(==(served))))), R)
%= []
%! warnings(model(start, step), ltl(g(implies(==(wating), f(==(served))))), R)
%= ["the antecedent ==(wating) is never true"]
%! warnings(model(start, step), ltl(implies(f(g(==(waiting))), false), [weak(==(serve))]), R)
%= ["the antecedent f(g(==(waiting))) is never true"]
%! warnings(model(start, step), ltl(implies(f(g(==(waiting))), true)), R)
%= []

% Prolog's own connectives are no formulas.
%! catch(model_check(model(=(0), [S, a, S]>>true), ltl(g(true -> true)), _), error(R, _), true)
%= domain_error(temporal_formula,(true->true))
