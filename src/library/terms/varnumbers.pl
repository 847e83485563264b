% The inverse of numbervars/3.
:- module(varnumbers, [varnumbers/2, varnumbers/3, varnumbers_names/3, max_var_number/3]).

varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).

varnumbers(Term, Start, Copy) :-
    must_be(integer, Start),
    restore_variables(is_number_from(Start), Term, Copy, _).

varnumbers_names(Term, Copy, Names) :-
    restore_variables(nonvar, Term, Copy, Pairs),
    maplist(name_equation, Pairs, Names).

max_var_number(Term, Start, Max) :-
    aggregate_all(max(Number), ( Number = Start ; numbered_label(Term, Number) ), Max).

is_number_from(Start, Label) :- integer(Label), Label >= Start.

name_equation(Name-Variable, Name = Variable).

numbered_label(Term, Number) :-
    sub_term(Part, Term),
    var_number(Part, Number),
    integer(Number).

restore_variables(Test, Term, Copy, Pairs) :-
    must_be(acyclic, Term),
    blank_labels(Term, Test, Blanked, Found, []),
    keysort(Found, Sorted),
    share_variables(Sorted, Pairs),
    Copy = Blanked.

% Each label that passes the test gives way to a variable of its own, and is listed as Label-Variable.
blank_labels(Term, Test, Copy, Pairs, Rest) :-
    (   \+ compound(Term) -> Copy = Term, Pairs = Rest
    ;   Term = '$VAR'(Label), call(system:Test, Label) -> Pairs = [Label-Copy|Rest]
    ;   Term = [Head|Tail]
    ->  Copy = [NewHead|NewTail],
        blank_labels(Head, Test, NewHead, Pairs, Middle),
        blank_labels(Tail, Test, NewTail, Middle, Rest)
    ;   compound_name_arguments(Term, Name, Arguments),
        blank_labels(Arguments, Test, Blanked, Pairs, Rest),
        compound_name_arguments(Copy, Name, Blanked)
    ).

share_variables([], []).
share_variables([Label-Variable|Sorted], [Label-Variable|Pairs]) :-
    values_of_key(Sorted, Label, Others, Rest),
    maplist(=(Variable), Others),
    share_variables(Rest, Pairs).
