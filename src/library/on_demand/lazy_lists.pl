% Lists whose items are made when they are first looked at, and kept through backtracking.
:- module('library(lazy_lists)', [lazy_list/2, lazy_list/3, lazy_list_materialize/1, lazy_list_length/2]).

:- meta_predicate lazy_list(2, -), lazy_list(3, +, -).

lazy_list(Next, List) :- put_attr(List, lazy_lists, pending(slices(Next), _)).
lazy_list(Next, State, List) :- put_attr(List, lazy_lists, pending(items(Next, State), _)).

lazy_lists:attr_unify_hook(Pending, Value) :- forced(Pending, Value).

forced(Pending, Value) :-
    Pending = pending(Source, Known),
    (   var(Known) -> next_part(Source, Part), nb_setarg(2, Pending, Part), arg(2, Pending, Value)
    ;   Value = Known
    ).

next_part(slices(Next), Part) :-
    once(call(Next, Part, Tail)),
    ( var(Tail) -> lazy_list(Next, Tail) ; true ).
next_part(items(Next, State), Part) :-
    ( call(Next, State, Later, Item) -> Part = [Item|Tail], lazy_list(Next, Later, Tail) ; Part = [] ).

lazy_list_materialize(List) :- lazy_list_length(List, _).

lazy_list_length(List, Length) :- count_items(List, 0, Length).

count_items(List, Before, Length) :-
    (   var(List), \+ get_attr(List, lazy_lists, _) -> instantiation_error(List)
    ;   List = [_|Rest] -> Count is Before + 1, count_items(Rest, Count, Length)
    ;   List = [] -> Length = Before
    ;   type_error(list, List)
    ).
