% Primes by pairwise elimination: partner search and guards.
:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint upto(+int), prime(+int).
upto(1) <=> true.
upto(N) <=> prime(N), M is N - 1, upto(M).
prime(A) \ prime(B) <=> B mod A =:= 0 | true.

sizes(4000, 13700).
setup(_).
bench(N, Work, Count) :-
    upto(N), findall(P, find_chr_constraint(prime(P)), Ps), length(Ps, Count), Work is N * Count.
