% Interval analysis of a loop, which ends by widening:
%
%     start:  i := 0
%     test:   while i < 1000000
%     body:       i := i + 3
%     done:
%
% The combination is relaxed: its result covers both answers and may cover more. A bound that moves jumps to
% the next constant of the program, or to infinity, so each program point changes only a few times.
:- chr_constraint range/3, plus_constant/3, project/1.

range(_, Low, High) ==> Low =< High.
range(X, A, B), range(X, C, D) <=> Low is max(A, C), High is min(B, D), range(X, Low, High).
range(X, A, B) \ plus_constant(X, Step, Y) <=> Low is A + Step, High is B + Step, range(Y, Low, High).

project([_, I]) \ range(Other, _, _) <=> Other \== I | true.
project(_) <=> true.

:- table_chr value(_, chr) with [projection(project), answer_combination(widen)].

value(test, I) :- range(I, 0, 0).
value(test, I) :- value(body, Before), plus_constant(Before, 3, I).
value(body, I) :- value(test, I), range(I, -inf, 999999).
value(done, I) :- value(test, I), range(I, 1000000, inf).

threshold(0).
threshold(999999).
threshold(1000002).

widen([range(I, A, B)], [range(I, C, D)], [range(I, Low, High)]) :-
    (   C >= A -> Low = A
    ;   aggregate_all(max(T), (threshold(T), T =< C), Low) -> true
    ;   Low = -inf
    ),
    (   D =< B -> High = B
    ;   aggregate_all(min(T), (threshold(T), T >= D), High) -> true
    ;   High = inf
    ).

%! findall(Point-Low-High, (member(Point, [test, body, done]), value(Point, _), find_chr_constraint(range(_, Low, High))), R)
%= [test-0-1000002,body-0-999999,done-1000000-1000002]
