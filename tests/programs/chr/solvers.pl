% Textbook solvers over variables.
:- use_module(library(chr)).
:- op(700, xfx, leq).
:- op(700, xfx, within).
:- op(700, xfx, eq).
:- chr_constraint (leq)/2, and/3, xor/3, or/3, (within)/2, differ/2, sum/3, label/0, (eq)/2, has/2.
size(Size) :- aggregate_all(count, find_chr_constraint(_), Size).

reflexivity @ X leq X <=> true.
antisymmetry @ X leq Y, Y leq X <=> X = Y.
idempotence @ X leq Y \ X leq Y <=> true.
transitivity @ X leq Y, Y leq Z ==> X leq Z.
chain([_]).
chain([X, Y|Rest]) :- X leq Y, chain([Y|Rest]).
%? length(Xs, 20), chain(Xs), size(R)
%= 190
%? length(Xs, 20), chain(Xs), Xs = [X|_], last(Xs, Y), Y leq X, term_variables(Xs, [_]), size(R)
%= 0
%? A leq B, C leq D, f(A, B) = f(D, C), A == B, size(R)
%= 0
%? length(Xs, 8), chain(Xs), f(P) leq g(Q), g(S) leq f(P), size(Before), ( Q = S -> R = Before ; R = refused )
%= refused

and(0, _, Z) <=> Z = 0.
and(_, 0, Z) <=> Z = 0.
and(1, Y, Z) <=> Z = Y.
and(X, 1, Z) <=> Z = X.
and(X, Y, 1) <=> X = 1, Y = 1.
and(X, X, Z) <=> X = Z.
and(X, Y, A) \ and(X, Y, B) <=> A = B.
or(0, Y, Z) <=> Z = Y.
or(X, 0, Z) <=> Z = X.
or(1, _, Z) <=> Z = 1.
or(_, 1, Z) <=> Z = 1.
or(X, Y, 0) <=> X = 0, Y = 0.
xor(X, Y, Z) <=> nonvar(X), nonvar(Y) | Z is X xor Y.
xor(X, Y, Z) <=> nonvar(X), nonvar(Z) | Y is X xor Z.
adder(A, B, In, Sum, Out) :- xor(A, B, P), and(A, B, G), xor(P, In, Sum), and(P, In, H), or(G, H, Out).
%? findall(A+B+C, (adder(A, B, C, 0, 1), maplist([Bit]>>member(Bit, [0, 1]), [A, B, C])), R)
%= [0+1+1,1+0+1,1+1+0]
%? and(X, Y, A), and(X, Z, B), Y = Z, ( A == B -> R = same ; R = apart )
%= same

_ within Low-High <=> Low > High | fail.
X within Low-High <=> integer(X) | Low =< X, X =< High.
X within Only-Only <=> X = Only.
X within A-B \ X within C-D <=> C =< A, B =< D | true.
X within A-B, X within C-D <=> Low is max(A, C), High is min(B, D), X within Low-High.
differ(X, X) <=> fail.
differ(X, Y) <=> ground(X-Y) | true.
sum(X, Y, Z) <=> integer(X), integer(Y) | Z is X + Y.
sum(X, Y, Z), X within A-B, Y within C-D ==> Low is A + C, High is B + D, Z within Low-High.
label, (X within Low-High) # passive <=> between(Low, High, X), label.
label <=> true.
%? X within 1-3, Y within 2-9, Z within 0-3, sum(X, Y, Z), var(X), R = Z
%= 3
%? findall(X-Y, (X within 1-4, Y within 1-4, differ(X, Y), sum(X, Y, 4), label), Found), msort(Found, R)
%= [1-3,3-1]

X eq X <=> true.
S eq T <=> nonvar(S), nonvar(T) | S =.. [F|Ss], T =.. [F|Ts], maplist(eq, Ss, Ts).
T eq X <=> var(X), nonvar(T) | X eq T.
X eq S \ X eq T <=> var(X) | S eq T.
%? X eq f(Y, b), X eq f(a, Z), find_chr_constraint(V eq A), V == Y, find_chr_constraint(W eq B), W == Z, R = A-B
%= a-b
%? X eq f(_), X eq g(_), R = yes
%= failed

has(Record, Feature = A) \ has(Record, Feature = B) <=> A = B.
%? numlist(1, 30, Ns), maplist([N]>>has(r, N = N), Ns), has(r, Late), Late = (F = R), F = 17
%= 17
