% Quasi-quotations, {|Syntax||Text|}. The reader gives each as '$quotation'(Syntax, Text), and the predicate that
% Syntax names turns it into a term before its clause is expanded.
:- module('$quotations', []).

%!  unquoted(+Module, +VariableNames, +Term, -Plain) is det.
unquoted(Module, Names, Term, Plain) :-
    (   \+ compound(Term) -> Plain = Term
    ;   Term = '$quotation'(Syntax, Text) -> quotation_value(Module, Names, Syntax, Text, Plain)
    ;   mapargs(unquoted(Module, Names), Term, Plain)
    ).

quotation_value(Module, Names, Syntax, Text, Value) :-
    must_be(callable, Syntax),
    Syntax =.. [Name|Arguments],
    Parse =.. [Name, '$quasi_quotation'(Text), Arguments, Names, Value],
    Unknown = error(syntax_error(unknown_quasi_quotation_syntax(Name, Module)), _),
    (   ( '$predicate'(Module:Parse, program, _, _) ; Name == string )
    ->  ( call(Module:Parse) -> true ; syntax_error(illegal_quasi_quotation(Name)) )
    ;   '$missing_library'(Module, Library)
    ->  brief_text("this quotation will raise an error, since ~q is likely to need ~q", [Name, Library], Message),
        warn_here(Message),
        Value = '$result_of'(throw(Unknown), _)
    ;   throw(Unknown)
    ).
