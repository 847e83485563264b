% Textbook programs over ground data.
:- use_module(library(chr)).
:- op(700, xfx, ~>).
:- op(700, xfx, before).
:- chr_constraint fib/2, upto/1, path/3, edge/3, cell/2, (before)/2, rank/2, source/1, distance/2, arc/3,
                  make/1, union/2, find/2, root/1, (~>)/2, link/2, span/3, word/2, production/2, row/2, queen/2,
                  register/2, step/3, counter/1.
all(Pattern, Sorted) :- findall(Pattern, find_chr_constraint(Pattern), Found), msort(Found, Sorted).

upto(_) ==> fib(0, 1), fib(1, 1).
upto(Max), fib(N1, M1), fib(N2, M2) ==> Max > N2, N2 =:= N1 + 1 | N is N2 + 1, M is M1 + M2, fib(N, M).
%? upto(200), find_chr_constraint(fib(200, R))
%= 453973694165307953197296969697410619233826

path(X, Y, Short) \ path(X, Y, Long) <=> Short =< Long | true.
edge(X, Y, D) ==> path(X, Y, D).
edge(X, Y, D), path(Y, Z, E) ==> F is D + E, path(X, Z, F).
ring(Size) :- numlist(1, Size, Nodes), maplist(ring_edges(Size), Nodes).
ring_edges(Size, N) :- Next is N mod Size + 1, Far is (N + 4) mod Size + 1, edge(N, Next, 1), edge(N, Far, 3).
%? ring(20), all(path(_, _, _), All), length(All, N), find_chr_constraint(path(1, 13, D)), R = N-D
%= 400-8

cell(I, V), cell(J, W) <=> I > J, V < W | cell(I, W), cell(J, V).
%? foldl([V, I, J]>>(cell(I, V), J is I + 1), [5, 3, 9, 1, 7, 2, 8, 0, 6, 4, 11, 10], 0, _), all(cell(_, _), Cells), findall(V, member(cell(_, V), Cells), R)
%= [0,1,2,3,4,5,6,7,8,9,10,11]

A before B \ A before C <=> A < B, B < C | B before C.
rank(N, A), rank(N, B) <=> A < B | M is N + 1, rank(M, A), A before B.
%? maplist(rank(0), [8, 3, 6, 1, 7, 2, 5, 4]), all(_ before _, R)
%= [1 before 2,2 before 3,3 before 4,4 before 5,5 before 6,6 before 7,7 before 8]

source(V) ==> distance(V, 0).
distance(V, D) \ distance(V, E) <=> D =< E | true.
distance(V, D), arc(V, C, W) ==> E is D + C, distance(W, E).
%? arc(a, 4, b), arc(a, 1, c), arc(c, 2, b), arc(b, 1, d), arc(d, 1, a), source(a), all(distance(_, _), R)
%= [distance(a,0),distance(b,3),distance(c,1),distance(d,4)]

make @ make(A) <=> root(A).
union @ union(A, B) <=> find(A, X), find(B, Y), link(X, Y).
climb @ A ~> B, find(A, X) <=> find(B, X), A ~> X.
arrive @ root(A) \ find(A, X) <=> X = A.
same @ link(A, A) <=> true.
join @ link(A, B), root(A), root(B) <=> B ~> A, root(A).
%? numlist(1, 300, Ns), maplist(make, Ns), maplist([N]>>(M is N mod 7 + 1, union(M, N)), Ns), all(root(_), R)
%= [root(7)]

span(A, I, J) \ span(A, I, J) <=> true.
production(A, word(W)), word(I, W) ==> J is I + 1, span(A, I, J).
production(A, B * C), span(B, I, J), span(C, J, K) ==> span(A, I, K).
balanced(Text) :-
    production(l, word('(')), production(r, word(')')), production(s, l * r), production(s, s * s),
    production(s, l * t), production(t, s * r),
    atom_chars(Text, Words), foldl([W, I, J]>>(word(I, W), J is I + 1), Words, 0, End),
    find_chr_constraint(span(s, 0, End)).
%? include([T]>>(\+ \+ balanced(T)), ['(()(()))()(())', '(()))(()', '()'], R)
%= ['(()(()))()(())','()']

queen(R, C), queen(S, D) <=> ( C =:= D ; abs(C - D) =:= abs(R - S) ) | fail.
row(0, _) <=> true.
row(R, Size) <=> between(1, Size, C), queen(R, C), S is R - 1, row(S, Size).
%? aggregate_all(count, row(7, 7), R)
%= 40

step(L, add(A, B), Next), register(A, X) \ register(B, Y), counter(L) <=> Z is X + Y, register(B, Z), counter(Next).
step(L, jump_if_zero(A, To), _), register(A, 0) \ counter(L) <=> counter(To).
step(L, jump_if_zero(_, _), Next) \ counter(L) <=> counter(Next).
step(L, halt, _) \ counter(L) <=> true.
sum_to(N, Sum) :-
    register(n, N), register(sum, 0), register(down, -1),
    step(1, jump_if_zero(n, 4), 2), step(2, add(n, sum), 3), step(3, add(down, n), 1), step(4, halt, 4),
    counter(1), find_chr_constraint(register(sum, Sum)).
%? sum_to(1000, R)
%= 500500
