% All shortest paths with a lattice-moded table.
:- table dist(_, _, lattice(least/3)).
least(A, B, C) :- C is min(A, B).
dist(X, Y, D) :- arc(X, Y, D).
dist(X, Y, D) :- dist(X, Z, A), arc(Z, Y, B), D is A + B.
arc(X, Y, W) :- edge(X, Y), W is (X * 7 + Y * 13) mod 20 + 1.

sizes(600, 1900).
setup(N) :- Count is 4 * N, edges(Count, N, 3).
bench(_, N, Sum) :- findall(D, dist(_, _, D), Ds), length(Ds, N), total(Ds, 0, Sum).
total([], S, S).
total([D|Ds], S0, S) :- S1 is S0 + D, total(Ds, S1, S).

% A pseudo-random graph: Count edges over Nodes nodes.
:- dynamic(edge/2).
edges(0, _, _) :- !.
edges(Count, Nodes, S0) :-
    S1 is S0 * 48271 mod 2147483647, S2 is S1 * 48271 mod 2147483647,
    A is S1 mod Nodes, B is S2 mod Nodes,
    assertz(edge(A, B)),
    Left is Count - 1, edges(Left, Nodes, S2).
