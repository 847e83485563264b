% What XSB's modules basics and listutil have beyond the libraries of SWI-Prolog.
:- module(basics, [ith/3, for/3, absmember/2, absmerge/3, closetail/1]).

ith(Index, List, Item) :- nth1(Index, List, Item).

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
