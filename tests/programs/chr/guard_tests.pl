% A guard's tests, which the search for partners tries itself, agree with the same goals called as Prolog.
:- use_module(library(chr)).
:- chr_constraint left/2, right/1, fired/1, shape/1, wanted/1, edge/2, triangles/0, same/2.

term_expansion(guard(Name, X, Y, Z, Guard),
               [(left(Name, X), right(Y) ==> Guard | fired(Z)), (judge(Name, X, Y, Z) :- Guard), named(Name)]).
:- discontiguous judge/4, named/1.

guard(less, X, Y, yes, X < Y).
guard(mirrored, X, Y, yes, X >= Y * 2).
guard(both_sides, X, Y, yes, X + 1 =\= Y - X).
guard(nested, X, Y, yes, abs(X - Y) * -X =< min(X, 3) + max(Y, 0)).
guard(division, X, Y, yes, (X // Y > 0, X mod Y =:= 0)).
guard(bits, X, Y, yes, (X /\ 3) \/ (Y >> 1) > 1 << 1).
guard(overflow, X, Y, yes, X * Y * Y > 0).
guard(value, X, Y, Z, (Z is X + Y, Z > 2)).
guard(copied_value, X, Y, Z, (Z is X, Z \== Y)).
guard(given_value, X, Y, yes, (nonvar(Y), Y is X + 1)).
guard(other_function, X, Y, Z, (number(X), number(Y), Z is sign(X), Z < Y)).
guard(types, X, Y, yes, (atomic(X), nonvar(X), compound(Y))).
guard(names, X, Y, yes, (atom(X), callable(Y))).
guard(numbers, X, Y, yes, (integer(X), float(Y))).
guard(text, X, Y, yes, (string(X), var(Y))).
guard(order, X, Y, yes, (ground(X-Y), f(X, [Y]) @< f(Y, [X]))).
guard(apart, X, Y, yes, (X \= Y, is_list(X))).
guard(taken_apart, X, Y, A-B, (compound(Y), ground(Y), Y = [A|B], A == X)).

sample(X) :- member(X, [-3, 0, 1, 2, 6, 1152921504606846975, 100000000000000000000, 2.0, -0.5, 1.5NaN, 1 + 1, a, [], "s", [1, 2], _]).

outcome(Goal, Z, Outcome) :- catch(( Goal -> Outcome = Z ; Outcome = no ), error(Formal, _), Outcome = Formal).

fires(first, Name, X, Y, Z) :- left(Name, X), right(Y), find_chr_constraint(fired(Z)).
fires(last, Name, X, Y, Z) :- right(Y), left(Name, X), find_chr_constraint(fired(Z)).

disagrees(Name-X-Y) :-
    named(Name), sample(X), sample(Y), member(Posted, [first, last]),
    findall(O, outcome(judge(Name, X, Y, Z), Z, O), Wanted),
    findall(O, outcome(fires(Posted, Name, X, Y, Z), Z, O), Got),
    Wanted \=@= Got.

%! findall(Case, disagrees(Case), R)
%= []
%? aggregate_all(count, named(_), R)
%= 18

% Heads with lists, repeated variables and constants of every kind, and a key that must be built.
shape([X, f(X, Y)|Y]) ==> fired(X).
shape(g(2.5, "s", 100000000000000000000, [a], Z)) ==> fired(Z).
wanted(X), shape(h(k(X), [X])) ==> fired(X).

all_fired(R) :- findall(X, find_chr_constraint(fired(X)), Xs), msort(Xs, R).

%? shape([1, f(1, t)|t]), shape([2, f(3, t)|t]), shape([4, f(4, t)|u]), shape([_, f(_, t)|t]), all_fired(R)
%= [1]
%? X is 10 ** 20, shape(g(2.5, "s", X, [a], yes)), shape(g(2.5, s, X, [a], no)), shape(g(2.5, "s", X, [_], no)), all_fired(R)
%= [yes]
%? numlist(1, 20, Ns), maplist([N]>>shape(h(k(N), [N])), Ns), wanted(7), wanted(21), wanted(V), V = 9, all_fired(R)
%= [7,9]

% Three loops deep.
triangles, edge(A, B), edge(B, C), edge(C, A) ==> A < B, A < C | fired(A-B-C).

%? maplist(edge, [1, 2, 3, 3, 4, 1], [2, 3, 1, 4, 1, 3]), triangles, all_fired(R)
%= [1-2-3,1-3-4]

% The heads are alike, but the guard tells them apart, so both must be tried.
same(K, A) \ same(K, B) <=> A < B | true.

%? same(k, 2), same(k, 1), same(k, 3), findall(N, find_chr_constraint(same(k, N)), R)
%= [1]
