% How the interpreter takes the library's predicates. One that is not listed here is called, and is a leaf.
:- module('$explain_meta_calls', []).

%!  library_way(+Goal, -Way) is semidet.
library_way(Goal, Way) :-
    functor(Goal, Name, Arity),
    named_way(Name, Arity, Way), !.

named_way(call, _, call).
named_way(apply, 2, apply).
named_way(^, 2, quantified).
named_way(once, 1, once).
named_way(ignore, 1, ignore).
named_way(catch, 3, catch).
named_way(catch_with_backtrace, 3, catch).
named_way(phrase, _, phrase).
named_way(call_dcg, 3, phrase).
named_way(>>, _, lambda).
named_way(between, 3, generator).
named_way(member, 2, generator).

named_way(\+, 1, test(negation)).
named_way(not, 1, test(negation)).
named_way(var, 1, test(builtin)).
named_way(\==, 2, test(builtin)).
named_way(\=@=, 2, test(builtin)).
named_way(@<, 2, test(builtin)).
named_way(@>, 2, test(builtin)).
named_way(@=<, 2, test(builtin)).
named_way(@>=, 2, test(builtin)).

named_way(tnot, 1, gather(negation)).
named_way(not_exists, 1, gather(negation)).
named_way(forall, 2, gather(aggregate)).
named_way(findall, _, gather(aggregate)).
named_way(bagof, 3, gather(aggregate)).
named_way(setof, 3, gather(aggregate)).
named_way(aggregate_all, _, gather(aggregate)).
named_way(aggregate, _, gather(aggregate)).

% These call the argument at a position, and keep what it binds. Only the first two commit to nothing.
named_way(maplist, Arity, through(1, guided)) :- Arity =< 5.
named_way(foldl, Arity, through(1, guided)) :- Arity =< 5.
named_way(include, 3, through(1, unguided)).
named_way(partition, 4, through(1, unguided)).
named_way(convlist, 3, through(1, unguided)).
named_way(limit, 2, through(2, unguided)).
named_way(offset, 2, through(2, unguided)).
named_way(distinct, 2, through(2, unguided)).
named_way(call_nth, 2, through(1, unguided)).
named_way(call_cleanup, 2, through(1, unguided)).
named_way(setup_call_cleanup, 3, through(2, unguided)).
named_way(call_delays, 2, through(1, unguided)).
named_way(call_tv, 2, through(1, unguided)).
named_way(call_with_time_limit, 2, through(2, unguided)).
named_way(time, 1, through(1, unguided)).
named_way($, 1, through(1, unguided)).

prove_library(call, Goal, _, Module, Run, Steps0, Steps) :-
    Goal =.. [_, Closure|Extra],
    prove_closure(Closure, Extra, Module, Run, Steps0, Steps).
prove_library(apply, apply(Closure, Extra), _, Module, Run, Steps0, Steps) :-
    must_be(list, Extra),
    prove_closure(Closure, Extra, Module, Run, Steps0, Steps).
prove_library(quantified, _^Goal, _, Module, Run, Steps0, Steps) :- prove_call(Goal, Module, Run, Steps0, Steps).
prove_library(once, once(Goal), _, Module, Run, Steps0, Steps) :-
    prove_call((Goal -> true), Module, Run, Steps0, Steps).
prove_library(ignore, ignore(Goal), _, Module, Run, Steps0, Steps) :-
    prove_call((Goal -> true ; true), Module, Run, Steps0, Steps).
prove_library(catch, Catch, _, Module, Run, Steps0, Steps) :-
    Catch =.. [_, Goal, Ball, Recovery],
    unguided(Run, Unguided),
    catch(prove_call(Goal, Module, Unguided, Steps0, Steps), Ball,
          prove_call(Recovery, Module, Run, [step(raised, Goal, [], false, _, [])|Steps0], Steps)).
prove_library(phrase, Phrase, _, Module, Run, Steps0, Steps) :-
    ( Phrase = phrase(Body, Before) -> After = [] ; Phrase =.. [_, Body, Before, After] ),
    ( Phrase = call_dcg(_, _, _) -> true ; require_grammar_input(Before), require_grammar_input(After) ),
    must_be(nonvar, Body),
    must_be(acyclic, Body),
    grammar_goal(Body, Before, After, Goal),
    prove_call(Goal, Module, Run, Steps0, Steps).
prove_library(lambda, Lambda, _, Module, Run, Steps0, Steps) :-
    Lambda =.. [_, Parameters, Body|Arguments],
    (   lambda_parts(Parameters, Body, Arguments, Closure, Formals, Actuals, Extra)
    ->  Formals = Actuals,
        prove_closure(Closure, Extra, Module, Run, Steps0, Steps)
    ;   call(Module:Lambda),
        Steps = Steps0
    ).
prove_library(generator, Goal, Next, Module, Run, Steps, [Step|Steps]) :-
    Step = step(builtin, Goal, [], true, _, []),
    ( arg(2, Run, guide(Aim, _)) -> aim_counter(Goal, Aim) ; true ),
    ( may_have_many(Goal) -> promising(system:Goal, Run, Module:Next) ; call(system:Goal) ).
prove_library(test(Label), Goal, _, Module, _, Steps, [Step|Steps]) :-
    call(Module:Goal),
    tested_step(Label, Goal, Step).
prove_library(gather(Label), Goal, _, Module, _, Steps, [Step|Steps]) :-
    (   '$size_at_most'(Goal, 10000), \+ '$has_chr_store',
        term_variables(Goal, Variables), \+ ( member(Variable, Variables), attvar(Variable) )
    ->  copy_term(Goal, Copy),
        '$program_generation'(Generation)
    ;   Generation = unrepeatable
    ),
    native_step(gathered(Label, Module, Copy, Generation), Goal, Module:Goal, Step).
prove_library(through(Position, Guidance), Goal, _, Module, Run, Steps, [Step|Steps]) :-
    Run = run(Room, Guide, Fuel, _),
    ( Guidance == guided -> Kept = Guide ; Kept = none ),
    Inner is Room - 1,
    Log = log([]),
    Goal =.. [Name|Arguments],
    nth1(Position, Arguments, Closure, Others),
    nth1(Position, Logged, system:logged(Log, Module, run(Inner, Kept, Fuel, none), Closure), Others),
    Call =.. [Name|Logged],
    native_step(builtin, Goal, Module:Call, step(_, _, _, Truth, _, _)),
    arg(1, Log, Found),
    Step = step(builtin, Goal, [], Truth, _, Found).

prove_closure(Closure, Extra, Module, Run, Steps0, Steps) :-
    strip_module(Closure, _, Plain),
    must_be(callable, Plain),
    extend_goal(Closure, Extra, Goal),
    prove_call(Goal, Module, Run, Steps0, Steps).

% Fails for a lambda that is malformed, so that the library can say how.
lambda_parts(Parameters, Body, Arguments, Closure, Formals, Actuals, Extra) :-
    is_lambda(Parameters>>true),
    copy_term_nat(Parameters-Body, Copy-Closure),
    ( Copy = Shared/Formals -> Parameters = Shared/_ ; Formals = Copy ),
    same_length(Formals, Actuals),
    append(Actuals, Extra, Arguments).

logged(Log, Module, Run, Closure) :- logged_call(Log, Module, Run, Closure, []).
logged(Log, Module, Run, Closure, A) :- logged_call(Log, Module, Run, Closure, [A]).
logged(Log, Module, Run, Closure, A, B) :- logged_call(Log, Module, Run, Closure, [A, B]).
logged(Log, Module, Run, Closure, A, B, C) :- logged_call(Log, Module, Run, Closure, [A, B, C]).
logged(Log, Module, Run, Closure, A, B, C, D) :- logged_call(Log, Module, Run, Closure, [A, B, C, D]).

logged_call(Log, Module, Run, Closure, Extra) :-
    arg(1, Log, Before),
    prove_closure(Closure, Extra, Module, Run, Before, After),
    setarg(1, Log, After).

may_have_many(between(Low, High, Counter)) :- var(Counter), \+ ( integer(Low), integer(High), High - Low < 32 ).
may_have_many(member(_, List)) :- \+ '$size_at_most'(List, 32).

% between/3 would bind its counter anyway, so it may as well start from the value that is wanted.
aim_counter(Goal, Columns-Wanted) :-
    (   Goal = between(_, _, Counter), var(Counter)
    ->  findall(Value, ( Columns = Wanted, copy_term_nat(Counter, Value) ), [Aimed]),
        ( integer(Aimed) -> Counter = Aimed ; true )
    ;   true
    ).
