% For the predicates that give a quasi-quotation its meaning: see loader/quotations.pl.
:- module('library(quasi_quotations)',
          [ quasi_quotation_syntax/1, with_quasi_quotation_input/3, phrase_from_quasi_quotation/2,
            quasi_quotation_syntax_error/1, string/4
          ]).

:- meta_predicate with_quasi_quotation_input(+, -, 0), phrase_from_quasi_quotation(//, +).

% Any predicate of four arguments can serve.
quasi_quotation_syntax(Qualified) :-
    strip_module(Qualified, _, Name),
    must_be(atom, Name).

with_quasi_quotation_input('$quasi_quotation'(Text), Stream, Goal) :-
    setup_call_cleanup(open_string(Text, Stream), once(Goal), close(Stream)).

phrase_from_quasi_quotation(Grammar, '$quasi_quotation'(Text)) :-
    string_codes(Text, Codes),
    once(phrase(Grammar, Codes)).

quasi_quotation_syntax_error(Error) :- syntax_error(Error).

% {|string(Name, ...)||Text|} is filled in just before the goal that it stands in.
string('$quasi_quotation'(Text), Arguments, Names, '$result_of'(Fill, String)) :-
    ( sub_string(Text, 0, 1, After, "\n") -> sub_string(Text, 1, After, 0, Lines) ; Lines = Text ),
    dedent_lines(Lines, Template, [chars("\s\t|"), tab(8)]),
    include(is_passed(Arguments), Names, Passed),
    '$source_module'(Module),
    Fill = interpolate_string(Module:Template, String, Passed, [goals(true)]).

is_passed(Arguments, _ = Variable) :- contains_var(Variable, Arguments).
