% Same generation: a join that needs an index on the second argument of edge/2.
:- table same/2.
same(X, Y) :- edge(P, X), edge(P, Y).
same(X, Y) :- same(P, Q), edge(P, X), edge(Q, Y).
below(X, N) :- count(edge(_, X), N).

sizes(1000, 3160).
setup(N) :- Count is N * 11 // 5, edges(Count, N, 5).
bench(_, N, N-M) :- count(same(_, _), N), count((same(X, _), X < 100, below(X, 2)), M).

% A pseudo-random graph: Count edges over Nodes nodes.
:- dynamic(edge/2).
edges(0, _, _) :- !.
edges(Count, Nodes, S0) :-
    S1 is S0 * 48271 mod 2147483647, S2 is S1 * 48271 mod 2147483647,
    A is S1 mod Nodes, B is S2 mod Nodes,
    assertz(edge(A, B)),
    Left is Count - 1, edges(Left, Nodes, S2).

count(Goal, N) :- findall(x, Goal, Xs), length(Xs, N).
