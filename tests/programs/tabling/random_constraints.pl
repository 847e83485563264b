% Random programs that mix solvers, negation and recursion under plain tables. Their ground instances, with
% their truth, must be those of the same program with every variable enumerated first.
:- use_module(library(clpfd)).
:- use_module(library(clpq)).
:- use_module(library(chr)).
:- chr_constraint le/2.
le(A, A) <=> true.
le(A, B) <=> number(A), number(B) | A =< B.
le(A, B) \ le(A, B) <=> true.

:- table lifted/3, closed/3.
:- dynamic rule/5.
lifted(P, X, Y) :-
    rule(Kind, P, X, Y, Body),
    term_variables(X-Y-Body, Variables),
    maplist(bounded(Kind), Variables),
    maplist(posted(Kind), Body).

closed(P, X, Y) :-
    rule(_, P, X, Y, Body),
    term_variables(X-Y-Body, Variables),
    maplist(value, Variables),
    maplist(tested, Body).

value(X) :- member(X, [0, 1, 2, 3]).
bounded(rational, X) :- {X >= 0, X =< 3}.
bounded(mixed, X) :- X in 0..3.

posted(_, call(P, X, Y)) :- lifted(P, X, Y).
posted(_, not(P, X, Y)) :- value(X), value(Y), tnot(lifted(P, X, Y)).
posted(_, undefined) :- undefined.
posted(_, same(X, X)).
posted(_, value(X)) :- value(X).
posted(rational, below(X, Y, K)) :- {X =< Y + K}.
posted(mixed, below(X, Y, K)) :- X #=< Y + K.
posted(rational, offset(X, Y, K)) :- {X = Y + K}.
posted(mixed, offset(X, Y, K)) :- X #= Y + K.
posted(_, sum(X, Y, Z)) :- X #= Y + Z.
posted(_, double(X, Y)) :- X #= 2 * Y.
posted(_, apart(X, Y)) :- X #\= Y.
posted(_, dif(X, Y)) :- dif(X, Y).
posted(_, pairs(X, Y, Z)) :- dif(X-Y, Y-Z).
posted(_, even(X)) :- freeze(X, X mod 2 =:= 0).
posted(_, less(X, Y)) :- when(ground(X-Y), X < Y).
posted(_, le(X, Y)) :- le(X, Y).
posted(_, either(X, Y, Z)) :- X #= Y #\/ Y #< Z.

tested(call(P, X, Y)) :- closed(P, X, Y).
tested(not(P, X, Y)) :- tnot(closed(P, X, Y)).
tested(undefined) :- undefined.
tested(same(X, X)).
tested(value(_)).
tested(below(X, Y, K)) :- X =< Y + K.
tested(offset(X, Y, K)) :- X =:= Y + K.
tested(sum(X, Y, Z)) :- X =:= Y + Z.
tested(double(X, Y)) :- X =:= 2 * Y.
tested(apart(X, Y)) :- X =\= Y.
tested(dif(X, Y)) :- X =\= Y.
tested(pairs(X, Y, Z)) :- X-Y \== Y-Z.
tested(even(X)) :- X mod 2 =:= 0.
tested(less(X, Y)) :- X < Y.
tested(le(X, Y)) :- X =< Y.
tested(either(X, Y, Z)) :- ( X =:= Y -> true ; Y < Z ).

% Differences over the rationals have the same integer solutions, and project exactly, so they may recurse.
literal(Kind, Head, Variables, Literal) :-
    maplist(operand(Variables), [X, Y, Z]),
    random_between(-1, 1, K),
    random_between(1, 3, P),
    Common = [below(X, Y, K), below(X, Y, K), offset(X, Y, K), same(X, Y), value(X), undefined],
    (   Kind == rational -> Own = [call(P, X, Y), call(P, X, Y), call(P, X, Y), not(P, X, Y)]
    ;   P < Head, maybe(0.7) -> Own = [call(P, X, Y), call(P, Y, Z), call(P, Z, X)]
    ;   Own = [ sum(X, Y, Z), double(X, Y), apart(X, Y), dif(X, Y), pairs(X, Y, Z), even(X), less(X, Y),
                le(X, Y), either(X, Y, Z) ]
    ),
    append(Common, Own, All),
    random_member(Literal, All).

operand(Variables, X) :- ( maybe(0.15) -> random_between(0, 3, X) ; random_member(X, Variables) ).

add_rule(Kind, P) :-
    Variables = [X, Y, X, Y, _],
    random_between(1, 3, Length),
    length(Body, Length),
    maplist(literal(Kind, P, Variables), Body),
    assertz(rule(Kind, P, X, Y, Body)).

instances(Goal, X-Y, Instances) :-
    findall(X-Y-Truth, call_tv(Goal, Truth), All),
    sort(All, Sorted),
    exclude(is_proved(Sorted), Sorted, Instances).
is_proved(All, Instance-undefined) :- memberchk(Instance-true, All).

solved(Kind, Goal, X-Y) :-
    call_residue_vars(Goal, Locals), value(X), value(Y),
    ( Kind == mixed -> once(maplist(value, Locals)) ; true ).

query_agrees(Kind) :-
    random_between(1, 3, P),
    literal(Kind, 0, [X, Y], Before),
    instances(solved(Kind, ( posted(Kind, Before), lifted(P, X, Y) ), X-Y), X-Y, Found),
    instances(( value(X), value(Y), tested(Before), closed(P, X, Y) ), X-Y, Expected),
    Found == Expected.

agrees(Kind, Seed) :-
    set_random(seed(Seed)),
    retractall(rule(_, _, _, _, _)),
    forall(( between(1, 3, P), between(1, 3, _) ), add_rule(Kind, P)),
    forall(between(1, 8, _), query_agrees(Kind)).

%! findall(Seed, (between(1, 6, Seed), \+ agrees(rational, Seed)), R)
%= []
%! findall(Seed, (between(1, 6, Seed), \+ agrees(mixed, Seed)), R)
%= []
