% Lists.
:- module(lists, [member/2, memberchk/2, append/3, length/2, reverse/2, select/3]).

member(Item, [First|Rest]) :- member_of(Rest, First, Item).

% Looking one item ahead leaves no choice at the last.
member_of(_, Item, Item).
member_of([Next|Rest], _, Item) :- member_of(Rest, Next, Item).

memberchk(Item, List) :- member(Item, List), !.

append([], List, List).
append([Item|Front], Back, [Item|List]) :- append(Front, Back, List).

select(Item, [Item|Rest], Rest).
select(Item, [Other|List], [Other|Rest]) :- select(Item, List, Rest).

reverse(List, Reversed) :- reverse_onto(List, [], Reversed).

reverse_onto([], Reversed, Reversed).
reverse_onto([Item|Rest], Done, Reversed) :- reverse_onto(Rest, [Item|Done], Reversed).

length(List, Length) :-
    '$skip_list'(List, Known, Tail),
    (   Tail == [] -> Length = Known
    ;   between(Known, inf, Length),
        Missing is Length - Known,
        functor(Skeleton, items, Missing),
        Skeleton =.. [_|Tail]
    ).
