% Quasi-quotations, and lists and braces as postfix operators.
:- use_module(library(quasi_quotations)).
:- use_module(library(strings)).
:- use_module(library(dcg/basics)).
:- op(100, yf, []).
:- op(100, yf, {}).

:- quasi_quotation_syntax(numbers).
numbers(Content, [Tail], _, Numbers) :- phrase_from_quasi_quotation(numbers_before(Tail, Numbers), Content).

numbers_before(Tail, [Number|Numbers]) --> blanks, integer(Number), !, numbers_before(Tail, Numbers).
numbers_before(Tail, Tail) --> blanks.

:- quasi_quotation_syntax(raw).
raw(Content, _, _, Text) :- with_quasi_quotation_input(Content, Stream, read_string(Stream, _, Text)).

listed({|numbers(Tail)||1 2
                        3|}, Tail).
%? listed(R, [end])
%= [1,2,3,end]

verbatim({|raw||it's "not" 0'prolog. % /* | } \q|}).
%? verbatim(R)
%= "it's \"not\" 0'prolog. % /* | } \\q"

letter(Name, Letter) :-
    Letter = {|string(Name)||
              | Dear {Name},
              |   bye|}.
%? letter(you, R)
%= "Dear you,\n  bye"
%! term_to_atom(R, '{|raw||x|}')
%= error(syntax_error)

cell(m[1, 2][3]).
cell(f(x){y} + 1).
%? findall(L, ( cell(C), C =.. L ), [[N, I, M], [+, B, 1]]), M =.. J, B =.. K, R = N-I-J-K
%= ([])-[3]-[[],[1,2],m]-[{},{y},f(x)]
