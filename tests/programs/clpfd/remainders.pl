% A dividend and its remainder bound each other, however wide their domains.
:- use_module(library(clpfd)).

%? X in 100000..199999, X mod 50000 #= M, M in 10..20, fd_inf(X, L), fd_sup(X, H), R = L-H
%= 100010-150020
%? X in 100010..120000, X mod 50000 #= M, fd_dom(M, R)
%= 10..20000
%! X in 100030..149999, X mod 50000 #= M, M in 10..20, R = unrefuted
%= failed

% Nothing is lost: the bounds that are left enclose every solution, for each sign and both roundings.
loses(Function, Divisor, Low, Least) :-
    member(Function, [mod, rem]), member(Divisor, [700, -700]), member(Low, [-1500, -650, -10, 20, 1390]),
    member(Least, [-690, -30, 0, 600]),
    High is Low + 1200, Most is Least + 60,
    Expression =.. [Function, X, Divisor],
    findall(X, ( between(Low, High, X), Value is Expression, between(Least, Most, Value) ), Wanted),
    findall(X, ( X in Low..High, Value in Least..Most, Value #= Expression, label([X]) ), Found),
    Found \== Wanted.
%? findall(F-D-L-M, loses(F, D, L, M), R)
%= []

%! chain(#<, [A, B]), [A, B] ins 1..2, R = A-B
%= 1-2
%! A is cmpr(1r3, 0.3), B is maxr(1, 1.0), C is minr(nan, 2), R = [A, B, C]
%= [1,1,2]
