% Every mode, in SWI-Prolog's and XSB's spellings, on tables small and large.
:- table earliest(_, first), latest(+, last), both(index, min, max), route(_, _, lattice(shorter/3)),
         xsb(_, longer/3-0), grid(_, _, min), joined(_, _, lattice(least(_, _, _))), vague(_, min), open(_, max),
         top(po(divides/2)).
:- auto_table.
earliest(k, b). earliest(k, a).
latest(k, b). latest(k, a).
both(k, 2, 2). both(k, 1, 0). both(k, 3, 5).
edge(a, b). edge(b, c). edge(c, a). edge(a, c).
route(X, Y, [X, Y]) :- edge(X, Y).
route(X, Y, [X|Path]) :- edge(X, Z), route(Z, Y, Path).
shorter(A, B, C) :- length(A, M), length(B, N), ( M =< N -> C = A ; C = B ).
xsb(k, 1). xsb(k, 3). xsb(k, 2).
longer(A, B, C) :- C is max(A, B).
step(X, Y, U, Y, Cost) :- X < 129, U is X + 1, Cost is 1 + (X * Y) mod 3.
step(X, Y, X, V, Cost) :- Y < 129, V is Y + 1, Cost is 1 + (X + Y) mod 5.
grid(0, 0, 0).
grid(U, V, Total) :- grid(X, Y, Before), step(X, Y, U, V, Cost), Total is Before + Cost.
joined(0, 0, 0).
joined(U, V, Total) :- joined(X, Y, Before), step(X, Y, U, V, Cost), Total is Before + Cost.
least(A, B, C) :- C is min(A, B).
:- table memo/3.
memo(X, Y, Total) :-
    (   X + Y =:= 0 -> Total = 0
    ;   aggregate_all(min(Sum),
                      ( ( U is X - 1, V = Y ; U = X, V is Y - 1 ), U >= 0, V >= 0, step(U, V, X, Y, Cost),
                        memo(U, V, Before), Sum is Before + Cost ),
                      Total)
    ).
vague(k, 1) :- undefined.
open(f(X, X), 1). open(f(Y, Y), 2). open(f(_, _), 0).
divides(A, B) :- B mod A =:= 0.
top(12). top(4). top(9). top(6). top(3).
connected(X, Y) :- connected(X, Z), edge(Z, Y).
connected(X, Y) :- edge(X, Y).
:- table greedy(max).
greedy(0). greedy(1).
greedy(2) :- greedy(X), X =:= 1.
greedy(3) :- greedy(X), X =:= 0.

%? earliest(k, A), latest(k, B), both(k, C, D), R = [A, B, C, D]
%= [b,a,1,5]
%? route(a, a, R)
%= [a,c,a]
%! xsb(k, R)
%= 3
%! aggregate_all(count, (grid(X, Y, Total), memo(X, Y, Total)), R)
%= 16900
%! aggregate_all(count, (joined(X, Y, Total), memo(X, Y, Total)), R)
%= 16900
%! vague(k, R)
%= error(permission_error)
%! findall(N, open(_, N), R)
%= [2,0]
%! findall(N, top(N), R)
%= [4,3]
%! setof(Y, connected(a, Y), R)
%= [a,b,c]
% A greedy aggregate is not the aggregate of the plain table, whose greatest answer is 3.
%! greedy(R)
%= 2
