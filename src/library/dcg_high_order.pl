% Non-terminals that take other non-terminals: library(dcg/high_order).
:- module(dcg_high_order, [sequence/4, sequence/5, sequence/7, optional/4]).

:- meta_predicate
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?), optional(//, //, ?, ?).

sequence(Element, [Item|Items], Text, Rest) :-
    call(Element, Item, Text, Next),
    sequence(Element, Items, Next, Rest).
sequence(_, [], Rest, Rest).

% After a separator there must be another element.
sequence(Element, Separator, [Item|Items], Text, Rest) :-
    call(Element, Item, Text, Next),
    (   Items = [_|_], phrase(Separator, Next, Later)
    ->  !,
        sequence(Element, Separator, Items, Later, Rest)
    ;   Items = [],
        Rest = Next
    ).
sequence(_, _, [], Rest, Rest).

sequence(Opening, Element, Separator, Closing, Items, Text, Rest) :-
    phrase(Opening, Text, Inside),
    sequence(Element, Separator, Items, Inside, End),
    phrase(Closing, End, Rest), !.

optional(Wanted, Otherwise, Text, Rest) :-
    ( phrase(Wanted, Text, Next) -> Rest = Next ; phrase(Otherwise, Text, Rest) ).
