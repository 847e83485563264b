% What XSB's built-ins and its modules basics and listutil have beyond the libraries of SWI-Prolog.
:- module(basics,
          [ ith/3, delete_ith/4, for/3, absmember/2, absmerge/3, closetail/1, comma_to_list/2, comma_member/2,
            comma_length/2, fail_if/1, real/1, structure/1, is_attv/1, is_charlist/1, abort/1
          ]).

:- meta_predicate fail_if(0).

ith(Index, List, Item) :- nth1(Index, List, Item).
delete_ith(Index, List, Item, Rest) :- nth1(Index, List, Item, Rest).

for(Number, From, To) :-
    (   From =< To -> between(From, To, Number)
    ;   between(To, From, Step),
        Number is From + To - Step
    ).

absmember(Item, List) :- has_identical(List, Item).

absmerge(List, Other, Merged) :-
    exclude(has_identical(Other), List, New),
    append(New, Other, Merged).

closetail(List) :- '$skip_list'(List, _, []).

comma_to_list(Conjunction, Items) :- comma_list(Conjunction, Items).
comma_member(Item, Conjunction) :- comma_list(Conjunction, Items), member(Item, Items).
comma_length(Conjunction, Length) :- comma_list(Conjunction, Items), length(Items, Length).

fail_if(Goal) :- \+ Goal.

real(Term) :- float(Term).
structure(Term) :- compound(Term).
is_attv(Term) :- attvar(Term).
is_charlist(Term) :- is_of_type(codes, Term).

abort(Message) :- throw(error(misc_error(Message), _)).
