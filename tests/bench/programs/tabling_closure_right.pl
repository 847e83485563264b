% Right-recursive closure: a thousand tables in one component.
:- table path/2.
path(X, Y) :- edge(X, Y).
path(X, Y) :- edge(X, Z), path(Z, Y).

sizes(1000, 3160).
setup(N) :- Count is 4 * N, edges(Count, N, 11).
bench(_, N, N) :- count(path(_, _), N).

% A pseudo-random graph: Count edges over Nodes nodes.
:- dynamic(edge/2).
edges(0, _, _) :- !.
edges(Count, Nodes, S0) :-
    S1 is S0 * 48271 mod 2147483647, S2 is S1 * 48271 mod 2147483647,
    A is S1 mod Nodes, B is S2 mod Nodes,
    assertz(edge(A, B)),
    Left is Count - 1, edges(Left, Nodes, S2).

count(Goal, N) :- findall(x, Goal, Xs), length(Xs, N).
