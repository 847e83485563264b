% Rational constraints that share a local variable with the integer solver or with CHR.
:- use_module(library(clpq)).
:- use_module(library(clpfd)).
:- use_module(library(chr)).

:- chr_constraint odd/1.
odd(X) <=> number(X) | X mod 2 =:= 1.

:- table half/1, beyond/2.
half(X) :- Y in 1..3, {X = Y / 2}.
beyond(X, Z) :- Y #> Z, {X >= Y}.

:- table_chr twice_odd(chr).
twice_odd(X) :- odd(Y), {X = 2 * Y, Y >= 0}.

%! findall(X, (half(X), member(X, [0, 1r2, 1, 3r2, 2])), R)
%= [1r2,1,3r2]
%! findall(X, (twice_odd(X), member(X, [-2, 0, 2, 4, 6])), R)
%= [2,6]
%! beyond(X, Z), copy_term(X-Z, _, Goals), length(Goals, R)
%= 2
