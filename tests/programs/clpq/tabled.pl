% Tables whose calls and answers carry rational constraints.
:- use_module(library(clpq)).
:- table fib/2, cost/2, above/1.
fib(0, 0).
fib(1, 1).
fib(N, F) :- {N >= 2, A = N - 1, B = N - 2, G >= 0, H >= 0, F = G + H}, fib(A, G), fib(B, H).
cost(a, 0).
cost(Y, C) :- hop(X, Y, W), {P >= 0, C = P + W}, cost(X, P).
hop(a, b, 2). hop(b, a, 3).
above(X) :- {X >= Y + 1, Y >= 2}.
above(X) :- {X > 5}.

:- table piece/1, strip/2, apart/2, root/1, guarded/1, halves/1.
piece(X) :- member(Low-High, [0-1, 2-3, 1-2, 5-6, 1r2-5r2]), {X >= Low, X < High}.
strip(X, Y) :- between(0, 3, K), {X + 2 * Y =< 20, X >= K, X =< K + 1}.
apart(X, Z) :- {X =< Y, Y =< Z, Y =\= 0}.
apart(X, Z) :- apart(X, Z).
root(X) :- {X * X = 4}.
root(X) :- root(X).
guarded(X) :- {X = Y + 1}, dif(Y, 2).
halves(X) :- {X >= 0, X =< 1}.
halves(X) :- {Y = 2 * X}, halves(Y).

answers(Goal, Answers) :-
    findall(Goals, (Goal, copy_term(Goal, Copy, Goals), numbervars(Copy-Goals, 0, _)), Found),
    msort(Found, Answers).

%! findall(N, fib(N, 832040), R)
%= [30]
%! fib(R, 832041)
%= failed
%! {C =< 7}, findall(N-C, cost(N, C), L), msort(L, R)
%= [a-0,a-5,b-2,b-7]
%! answers(above(_), R)
%= [[{A>=3}]]
%! answers(piece(_), R)
%= [[{A>=0},{A<3}],[{A>=5},{A<6}]]
%! {X > 4}, answers(piece(X), R)
%= [[{A>=5},{A<6}]]
%! answers(strip(_, _), R)
%= [[{A>=0},{A=<4},{A+2*B=<20}]]
%! answers(halves(_), R)
%= [[{A>=0},{A=<1}]]
%! findall(X-Z, (apart(X, Z), member(X-Z, [0-0, 0-1, 1-1, 1-0])), R)
%= [0-1,1-1]
%! findall(X, (root(X), between(-3, 3, X)), R)
%= [-2,2]
%! findall(X, (guarded(X), between(2, 4, X)), R)
%= [2,4]
