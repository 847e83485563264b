% Winning positions of a game with cycles: negation under the well-founded semantics.
:- table win/1.
win(X) :- edge(X, Y), tnot(win(Y)).
node(N, N, N) :- !.
node(I, _, I).
node(I, N, X) :- J is I + 1, node(J, N, X).

sizes(60000, 600000).
setup(N) :- Count is N * 5 // 2, edges(Count, N, 13).
bench(N, N, Count) :- Last is N - 1, findall(x, (node(0, Last, X), win(X)), Xs), length(Xs, Count).

% A pseudo-random graph: Count edges over Nodes nodes.
:- dynamic(edge/2).
edges(0, _, _) :- !.
edges(Count, Nodes, S0) :-
    S1 is S0 * 48271 mod 2147483647, S2 is S1 * 48271 mod 2147483647,
    A is S1 mod Nodes, B is S2 mod Nodes,
    assertz(edge(A, B)),
    Left is Count - 1, edges(Left, Nodes, S2).
