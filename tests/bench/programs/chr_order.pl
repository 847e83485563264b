% A cycle of inequalities collapses to one variable: propagation, history and wake-ups.
:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint below/2.
below(X, X) <=> true.
below(X, Y), below(Y, X) <=> X = Y.
below(X, Y) \ below(X, Y) <=> true.
below(X, Y), below(Y, Z) ==> below(X, Z).

chain([X], First) :- !, below(X, First).
chain([X, Y|Zs], First) :- below(X, Y), chain([Y|Zs], First).

sizes(70, 151).
setup(_).
bench(N, Work, Left) :-
    length(Xs, N), Xs = [X|_], chain(Xs, X), term_variables(Xs, Vs), length(Vs, Left), Work is N * N * N.
