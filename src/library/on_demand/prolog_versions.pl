% A program's demand for a version of SWI-Prolog.
:- module('library(prolog_versions)', [require_prolog_version/2, cmp_versions/3]).

% Some of what later versions have added is here, so the program is given its chance.
require_prolog_version(Required, _Features) :-
    current_prolog_flag(version_data, swi(Major, Minor, Patch, _)),
    atomic_list_concat([Major, Minor, Patch], '.', Ours),
    (   cmp_versions(>=, Ours, Required) -> true
    ;   format(string(Message), "this asks for SWI-Prolog ~w, and slgd follows ~w", [Required, Ours]),
        system:warn_here(Message)
    ).

% Only as many parts are compared as the shorter has.
cmp_versions(Comparison, Left, Right) :-
    version_parts(Left, Lefts),
    version_parts(Right, Rights),
    parts_order(Lefts, Rights, Order),
    (   var(Comparison) -> Comparison = Order
    ;   memberchk(Comparison-Order, [(<)-(<), (=<)-(<), (=<)-(=), (=)-(=), (>=)-(=), (>=)-(>), (>)-(>)])
    ).

version_parts(Version, Parts) :-
    split_string(Version, ".-", "", Texts),
    convlist([Text, Part]>>atom_number(Text, Part), Texts, Parts).

parts_order([Part|Lefts], [Part|Rights], Order) :- !, parts_order(Lefts, Rights, Order).
parts_order([Left|_], [Right|_], Order) :- !, compare(Order, Left, Right).
parts_order(_, _, =).
