% One large recursive table, to which facts are added one at a time. A second table watches it.
:- table reach/1 as monotonic.
:- table alarm/1 as monotonic.
:- dynamic edge/2 as monotonic.
reach(0).
reach(Y) :- reach(X), edge(X, Y).
alarm(N) :- reach(N), N >= 1000000, N mod 1000 =:= 0.

sizes(100000, 1000000).
setup(Nodes) :- Count is 3 * Nodes, edges(Count, Nodes, 5), \+ alarm(_).
bench(Nodes, Nodes, Seen) :-
    Last is Nodes // 5 - 1,
    aggregate_all(count, (between(0, Last, I), extend(I), once(alarm(_))), Seen).

extend(I) :- To is 1000000 + I, ( I =:= 0 -> From = 0 ; From is To - 1 ), assertz(edge(From, To)).

% A pseudo-random graph: Count edges over Nodes nodes.
edges(0, _, _) :- !.
edges(Count, Nodes, S0) :-
    S1 is S0 * 48271 mod 2147483647, S2 is S1 * 48271 mod 2147483647,
    A is S1 mod Nodes, B is S2 mod Nodes,
    assertz(edge(A, B)),
    Left is Count - 1, edges(Left, Nodes, S2).
