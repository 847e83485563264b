% The order in which rules, heads, partners and woken constraints are tried.
:- use_module(library(chr)).
:- chr_constraint a/1, b/1, c/1, d/2, e/1, f/1, g/1, h/2, go/1, m/2, s/1, t/1, u/1, k/1, y/1, fired/1.
a(X), a(Y) <=> fired(X-Y).
b(X) \ b(Y) <=> fired(X-Y).
c(X), c(Y) ==> fired(X-Y).
e(X), f(Y), g(Z) ==> fired(X-Y-Z).
d(N, X) ==> nonvar(X) | fired(d(N)).
h(N, X) ==> nonvar(X) | fired(h(N)).
go(X), m(X, N) ==> fired(N).
s(X), t(Y) \ u(Z), k(W) <=> fired(X-Y-Z-W).
y(X), y(Y), y(Z) ==> fired(X-Y-Z).

firings(Oldest) :- findall(F, find_chr_constraint(fired(F)), Newest), reverse(Newest, Oldest).
marks(Key, From, To) :- numlist(From, To, Numbers), maplist(m(Key), Numbers).

%? a(1), a(2), firings(R)
%= [2-1]
%? b(1), b(2), firings(R)
%= [1-2]
%? c(1), c(2), c(3), firings(R)
%= [2-1,1-2,3-2,3-1,2-3,1-3]
%? f(1), f(2), g(1), g(2), e(1), firings(R)
%= [1-2-2,1-2-1,1-1-2,1-1-1]
%? e(1), e(2), f(1), f(2), g(1), firings(R)
%= [2-2-1,2-1-1,1-2-1,1-1-1]
%? t(1), t(2), u(1), u(2), k(1), k(2), s(1), firings(R)
%= [1-2-2-2,1-2-1-1]
%? y(1), y(2), y(3), firings(R)
%= [3-2-1,3-1-2,2-3-1,1-3-2,2-1-3,1-2-3]
%? h(1, X), d(2, X), h(3, X), d(4, X), X = 1, firings(R)
%= [d(2),d(4),h(1),h(3)]
%? d(1, X), d(2, Y), d(3, X), X = Y, X = 1, firings(R)
%= [d(1),d(2),d(3)]
%? d(1, X), d(2, Y), f(Y, X) = f(1, 1), firings(R)
%= [d(2),d(1)]
%? marks(X, 1, 12), go(X), firings(R)
%= [12,11,10,9,8,7,6,5,4,3,2,1]
%? marks(k, 1, 4), marks(X, 5, 8), marks(k, 9, 12), X = k, go(k), firings(R)
%= [12,11,10,9,8,7,6,5,4,3,2,1]
%? g(1), e(1), g(2), e(2), findall(C, find_chr_constraint(C), R)
%= [e(2),e(1),g(2),g(1)]

:- chr_constraint twice/1.
twice(X) ==> fired(X).
twice(X) ==> fired(X).
%? twice(X), X = 1, firings(R)
%= [1,1]
