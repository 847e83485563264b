% A Boolean solver in CHR, factoring numbers through a multiplier circuit: wake-ups and backtracking.
:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint and/3, or/3, differ/3.
and(0, _, Z) <=> Z = 0.
and(_, 0, Z) <=> Z = 0.
and(1, Y, Z) <=> Z = Y.
and(X, 1, Z) <=> Z = X.
and(X, Y, 1) <=> X = 1, Y = 1.
and(X, X, Z) <=> Z = X.
or(1, _, Z) <=> Z = 1.
or(_, 1, Z) <=> Z = 1.
or(0, Y, Z) <=> Z = Y.
or(X, 0, Z) <=> Z = X.
or(X, Y, 0) <=> X = 0, Y = 0.
differ(0, Y, Z) <=> Z = Y.
differ(X, 0, Z) <=> Z = X.
differ(X, Y, 0) <=> X = Y.
differ(1, 1, Z) <=> Z = 0.
differ(1, Y, 1) <=> Y = 0.
differ(X, 1, 1) <=> X = 0.
differ(X, X, Z) <=> Z = 0.

add([], [], Carry, [Carry]).
add([A|As], [B|Bs], In, [Sum|Sums]) :-
    differ(A, B, Half), and(A, B, Both), differ(Half, In, Sum), and(Half, In, Passed), or(Both, Passed, Out),
    add(As, Bs, Out, Sums).

multiply([], _, Product, Product).
multiply([A|As], Bs, Partial, [Low|Product]) :-
    maplist(and(A), Bs, Row), add(Row, Partial, 0, [Low|High]), multiply(As, Bs, High, Product).

bits(0, _, []) :- !.
bits(Width, N, [Bit|Bits]) :- Bit is N /\ 1, M is N >> 1, Rest is Width - 1, bits(Rest, M, Bits).
choose([]).
choose([Bit|Bits]) :- ( Bit = 0 ; Bit = 1 ), choose(Bits).

factors(N) :-
    length(As, 9), length(Bs, 9), bits(9, 0, Zero), bits(18, N, Product),
    multiply(As, Bs, Zero, Product), choose(As), choose(Bs).

sizes(12, 120).
setup(_).
bench(N, N, Count) :- aggregate_all(count, (between(1, N, I), Number is 30000 + I, factors(Number)), Count).
