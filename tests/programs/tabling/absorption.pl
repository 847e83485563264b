% A join that changes nothing may be skipped when its two values meet again, but only if nobody could tell.

offer(K, V) :- between(1, 300, K), member(V, [5, 9, 9, 3, 9, 5, 7]).
values(Goal, V, Values) :- findall(V, Goal, Vs), sort(Vs, Values).

% Two lattices see the same pairs of values, in one component.
:- table low(_, lattice(lower/3)), high(_, lattice(higher/3)).
lower(A, B, C) :- C is min(A, B).
higher(A, B, C) :- C is max(A, B).
low(K, V) :- offer(K, V).
low(K, V) :- high(K, V).
high(K, V) :- low(K, _), offer(K, V).

%? values(low(_, V), V, Low), values(high(_, W), W, High), R = Low/High
%= [3]/[9]

% A join with an effect runs for every answer but the first of each key.
:- table counted(_, lattice(counting/3)).
counting(A, B, C) :- flag(joins, N, N + 1), C is min(A, B).
counted(K, V) :- offer(K, V).

%? values(counted(_, V), V, Values), flag(joins, N, N), R = Values/N
%= [3]/1800

:- table written(_, lattice(writing/3)).
writing(A, _, A) :- write(.).
written(K, V) :- offer(K, V).

%? with_output_to(string(S), values(written(_, V), V, _)), string_length(S, R)
%= 1800

% A join that reads a fact follows a change to it.
:- dynamic prefers/1.
:- table chosen(_, lattice(choose/3)).
prefers(low).
choose(A, B, C) :- ( prefers(low) -> C is min(A, B) ; C is max(A, B) ).
chosen(K, V) :- offer(K, V).

%! values(chosen(_, V), V, Before), retract(prefers(low)), values(chosen(_, W), W, After), R = Before/After
%= [3]/[9]

% A join may do something with equal values, and a key may have two lattices.
:- table total(_, lattice(plus/3)), both(_, lattice(lower/3), lattice(higher/3)).
total(K, V) :- offer(K, _), member(V, [0, 1]).
both(K, V, V) :- offer(K, V).

%? values(total(_, V), V, R)
%= [7]
%? values(both(_, A, B), A-B, R)
%= [3-9]

% The built-in modes, among other arguments and on terms that are not integers.
:- table mixed(min, _, max, first, last).
mixed(f(V), K, W, V, V) :- offer(K, V), W is V / 2.0.

%! values(mixed(A, _, B, C, D), [A, B, C, D], R)
%= [[f(3),4.5,5,7]]
