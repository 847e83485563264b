% Many small tables under two levels of totals. Each edit touches a few of them. Only SWI-Prolog needs `incremental`.
:- table reach/2 as incremental.
:- table region/2 as incremental.
:- table total/2 as incremental.
:- dynamic edge/2 as incremental.
reach(X, Y) :- edge(X, Y).
reach(X, Y) :- reach(X, Z), edge(Z, Y).
region(K, N) :- Low is K * 250, High is Low + 249, aggregate_all(count, (between(Low, High, X), reach(X, _)), N).
total(Nodes, N) :- Last is Nodes // 250 - 1, aggregate_all(sum(M), (between(0, Last, K), region(K, M)), N).

sizes(50000, 500000).
setup(Nodes) :- Count is 2 * Nodes, edges(Count, Nodes, 5), total(Nodes, _).
bench(Nodes, Nodes, Sum) :- aggregate_all(sum(N), (between(1, 100, I), edit(I), total(Nodes, N)), Sum).

edit(I) :- A is I * 475, B is A + 7, ( I mod 2 =:= 0, retract(edge(A, _)) -> true ; assertz(edge(A, B)) ).

% A pseudo-random graph, in islands of 25 nodes.
edges(0, _, _) :- !.
edges(Count, Nodes, S0) :-
    S1 is S0 * 48271 mod 2147483647, S2 is S1 * 48271 mod 2147483647,
    A is S1 mod Nodes, B is A // 25 * 25 + S2 mod 25,
    assertz(edge(A, B)),
    Left is Count - 1, edges(Left, Nodes, S2).
