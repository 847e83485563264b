% Subsumption cannot join 1..3 and 2..4, since neither holds the other. An answer combination can.
:- chr_constraint within/3.

within(_, Low, High) ==> Low =< High.
within(X, A, B), within(X, C, D) <=> Low is max(A, C), High is min(B, D), within(X, Low, High).

:- table_chr subsumed(chr).
:- table_chr united(chr) with [answer_combination(union_of_intervals)].

subsumed(X) :- opening(Low, High), within(X, Low, High).
united(X) :- opening(Low, High), within(X, Low, High).

union_of_intervals([within(X, A, B)], [within(X, C, D)], [within(X, Low, High)]) :-
    A =< D,
    C =< B,
    Low is min(A, C),
    High is max(B, D).

opening(1, 3). opening(7, 9). opening(8, 9). opening(2, 4). opening(12, 15). opening(4, 7).

intervals(Predicate, Intervals) :-
    setof(Low-High, X^(call(Predicate, X), find_chr_constraint(within(X, Low, High))), Intervals).

%! intervals(subsumed, R)
%= [1-3,2-4,4-7,7-9,12-15]
%! intervals(united, R)
%= [1-9,12-15]
