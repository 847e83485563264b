:- use_module(library(plunit)).
:- dynamic ready/0.

test(outside).

:- begin_tests(good, [setup(assertz(ready)), cleanup(retractall(ready))]).
test(fact).
test(unit_setup) :- ready.
test(comparison, X == 2) :- X is 1 + 1.
test(own_setup, [setup(X = 1), true(X =:= 1)]) :- true.
test(failure, fail) :- fail.
test(error, error(type_error(_, _))) :- atom_length(f(x), _).
test(ball, throws(a)) :- throw(a).
test(all, all(X == [b, a])) :- member(X, [b, a]).
test(set, set(X == [b, a])) :- member(X, [a, b, a]).
test(each, forall(member(X, [1, 2]))) :- X > 0.
test(choice, nondet) :- member(_, [1, 2]).
test(later, blocked(reason)) :- fail.
test(elsewhere, condition(fail)) :- fail.
:- end_tests(good).

:- begin_tests(bad).
test(failure) :- fail.
test(comparison, X == 3) :- X = 2.
test(success, fail).
test(ball) :- throw(a).
test(other_ball, throws(b)) :- throw(a).
test(no_ball, throws(_)).
test(all, all(X == [a])) :- member(X, [a, b]).
test(setup, setup(fail)).
test(choice) :- member(_, [1, 2]).
:- end_tests(bad).

summary(Selection, Summary) :-
    with_output_to(string(Summary), ignore(run_tests(Selection))).

%! summary(good, R), \+ ready
%= "% 12 passed, 0 failed, 1 blocked\n"
%! summary(bad, R)
%= "% 1 passed, 8 failed, 0 blocked\n"
%! summary([good:each, bad:[ball]], R)
%= "% 2 passed, 1 failed, 0 blocked\n"
%? run_tests
%= failed
%? run_tests(absent)
%= error(existence_error)
%? findall(X, test(X), R)
%= [outside]
