% A tokeniser and a recursive-descent parser for a small imperative language, both as grammar rules.
tokens(Tokens) --> [C], { C =< 32 }, !, tokens(Tokens).
tokens([Token|Tokens]) --> token(Token), !, tokens(Tokens).
tokens([]) --> [].

token(number(N)) --> digit(D), digits(D, N).
token(Token) --> letter(C), letters(Cs), { word([C|Cs], Token) }.
token(assign) --> `:=`.
token(at_most) --> `<=`.
token(Token) --> [C], { symbol(C, Token) }.

digit(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.
digits(Before, N) --> digit(D), !, { Next is Before * 10 + D }, digits(Next, N).
digits(N, N) --> [].
letter(C) --> [C], { C >= 0'a, C =< 0'z }.
letters([C|Cs]) --> letter(C), !, letters(Cs).
letters([]) --> [].

word(`if`, if) :- !.
word(`then`, then) :- !.
word(`else`, else) :- !.
word(`while`, while) :- !.
word(`do`, do) :- !.
word(`end`, end) :- !.
word(Codes, name(Codes)).

symbol(0'+, plus).  symbol(0'-, minus).  symbol(0'*, times).  symbol(0'/, over).  symbol(0'<, less).
symbol(0'(, open).  symbol(0'), close).  symbol(0';, semicolon).  symbol(0',, comma).

statements([S|Ss]) --> statement(S), [semicolon], !, statements(Ss).
statements([]) --> [].

statement(set(Name, E)) --> [name(Name), assign], sum(E).
statement(if(C, A, B)) --> [if], condition(C), [then], statements(A), otherwise(B), [end].
statement(while(C, Body)) --> [while], condition(C), [do], statements(Body), [end].
otherwise(Ss) --> [else], statements(Ss).
otherwise([]) --> [].

condition(less(A, B)) --> sum(A), [less], sum(B).
condition(at_most(A, B)) --> sum(A), [at_most], sum(B).

sum(E) --> product(A), sum(A, E).
sum(A, E) --> [plus], product(B), sum(A + B, E).
sum(A, E) --> [minus], product(B), sum(A - B, E).
sum(E, E) --> [].
product(E) --> factor(A), product(A, E).
product(A, E) --> [times], factor(B), product(A * B, E).
product(A, E) --> [over], factor(B), product(A / B, E).
product(E, E) --> [].
factor(N) --> [number(N)].
factor(apply(Name, Es)) --> [name(Name), open], arguments(Es), [close].
factor(variable(Name)) --> [name(Name)].
factor(E) --> [open], sum(E), [close].
arguments([E|Es]) --> sum(E), ( [comma] -> arguments(Es) ; { Es = [] } ).

source(`total := 0; while index <= limit * 2 do if gcd(index, 360) < (total + 17) / 3 then total := total + index * index;
        else total := total - max(1, index - 1024); seen := seen + 1; end; index := index + 1; end; `).

repeated(0, _, []) :- !.
repeated(N, Part, Whole) :- append(Part, Rest, Whole), M is N - 1, repeated(M, Part, Rest).

parse(Codes, Count) :- tokens(Tokens, Codes, []), statements(Program, Tokens, []), !, length(Program, Count).

sizes(100, 1000).
setup(_).
bench(N, N, Total) :-
    source(Part), repeated(50, Part, Codes), aggregate_all(sum(Count), (between(1, N, _), parse(Codes, Count)), Total).
