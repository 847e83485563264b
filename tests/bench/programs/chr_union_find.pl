% Union-find with ranks and path compression: constant-time lookups on ground arguments.
:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint top(+int, +int), up(+int, +int), find(+int, ?int), tie(+int, +int).
up(A, B), find(A, X) <=> find(B, X), up(A, X).
top(A, _) \ find(A, X) <=> X = A.
tie(A, A) <=> true.
tie(A, B), top(A, R), top(B, S) <=> R >= S | up(B, A), T is max(R, S + 1), top(A, T).
tie(B, A), top(A, R), top(B, S) <=> R >= S | up(B, A), T is max(R, S + 1), top(A, T).

singles(0) :- !.
singles(N) :- top(N, 0), M is N - 1, singles(M).
unions(0, _, _) :- !.
unions(K, N, S0) :-
    S1 is S0 * 48271 mod 2147483647, S2 is S1 * 48271 mod 2147483647,
    A is S1 mod N + 1, B is S2 mod N + 1,
    find(A, X), find(B, Y), tie(X, Y),
    J is K - 1, unions(J, N, S2).

sizes(100000, 1000000).
setup(_).
bench(N, N, Count) :-
    singles(N), unions(N, N, 9), findall(x, find_chr_constraint(top(_, _)), Xs), length(Xs, Count).
