% A left-recursive parser that builds syntax trees: a table for each rule and position, with compound answers.
:- table statement/3, sum/3, product/3, factor/3, arguments/3.
:- dynamic token/2.

statement(I, L, set(V, E)) :- token(I, name(V)), after(I, =, J), sum(J, K, E), token(K, ;), L is K + 1.
statement(I, L, run(E)) :- sum(I, K, E), token(K, ;), L is K + 1.
sum(I, L, A + B) :- sum(I, J, A), token(J, +), K is J + 1, product(K, L, B).
sum(I, J, E) :- product(I, J, E).
product(I, L, A * B) :- product(I, J, A), token(J, *), K is J + 1, factor(K, L, B).
product(I, J, E) :- factor(I, J, E).
factor(I, J, T) :- token(I, T), compound(T), J is I + 1.
factor(I, L, E) :- token(I, '('), J is I + 1, sum(J, K, E), token(K, ')'), L is K + 1.
factor(I, L, apply(F, Es)) :- token(I, name(F)), after(I, '(', J), arguments(J, K, Es), token(K, ')'), L is K + 1.
arguments(I, J, [E]) :- sum(I, J, E).
arguments(I, L, [E|Es]) :- sum(I, J, E), token(J, ','), K is J + 1, arguments(K, L, Es).
after(I, Token, K) :- J is I + 1, token(J, Token), K is J + 1.

program(I, Count0, Count) :- statement(I, J, _), !, Count1 is Count0 + 1, program(J, Count1, Count).
program(_, Count, Count).

expression(Depth, S0, S) -->
    { S1 is S0 * 48271 mod 2147483647, Kind is S1 mod 6, Less is Depth - 1, N is S1 // 7 mod 1000 },
    (   { Depth =:= 0 ; Kind =:= 0 } -> [number(N)], { S = S1 }
    ;   { Kind < 3 } -> expression(Less, S1, S2), [+], expression(Less, S2, S)
    ;   { Kind < 5 } -> ['('], expression(Less, S1, S2), [')', *], expression(Less, S2, S)
    ;   [name(f), '('], expression(Less, S1, S2), [','], expression(Less, S2, S), [')']
    ).
text(0, _) --> !.
text(N, S0) --> [name(x), =], expression(4, S0, S), [;], { M is N - 1 }, text(M, S).

sizes(3000, 30000).
setup(N) :- phrase(text(N, 31), Tokens), forall(nth0(I, Tokens, Token), assertz(token(I, Token))).
bench(N, N, Count) :- program(0, 0, Count).
