% Lists as sequences. See also list_sets.pl and list_numbers.pl.
:- module(lists,
          [ member/2, memberchk/2, length/2, proper_length/2, same_length/2, append/3, append/2, prefix/2,
            reverse/2, last/2, nextto/3, nth0/3, nth1/3, nth0/4, nth1/4, select/3, selectchk/3, select/4,
            selectchk/4, delete/3, permutation/2, flatten/2, clumped/2, subseq/3
          ]).

:- iso((length/2)).

member(Item, [First|Rest]) :- member_of(Rest, First, Item).

% Looking one item ahead leaves no choice at the last.
member_of(_, Item, Item).
member_of([Next|Rest], _, Item) :- member_of(Rest, Next, Item).

memberchk(Item, List) :-
    '$drop_clashing'(Item, List, Likely),
    Likely \== [],
    (   Likely = [First|Rest]
    ->  ( Item = First -> true ; memberchk(Item, Rest) )
    ;   type_error(list, Likely)
    ).

% Like memberchk/2, but binds nothing.
has_identical([First|Rest], Item) :- ( First == Item -> true ; has_identical(Rest, Item) ).

length(List, Length) :-
    '$list_end'(List, Known, Tail),
    (   var(Length)
    ->  (   Tail == [] -> Length = Known
        ;   nonvar(Tail) -> throw(error(type_error(list, List), context(length/2, _)))
        ;   Tail == Length -> throw(error(resource_error(finite_memory), context(length/2, _)))
        ;   lengthen(Tail, Known, Length)
        )
    ;   \+ integer(Length) -> throw(error(type_error(integer, Length), context(length/2, _)))
    ;   Length < 0 -> throw(error(domain_error(not_less_than_zero, Length), context(length/2, _)))
    ;   Tail == [] -> Length =:= Known
    ;   nonvar(Tail) -> throw(error(type_error(list, List), context(length/2, _)))
    ;   Missing is Length - Known,
        Missing >= 0,
        '$fresh_list'(Missing, Fresh),
        Tail = Fresh
    ).

lengthen([], Length, Length).
lengthen([_|Tail], Known, Length) :-
    Next is Known + 1,
    lengthen(Tail, Next, Length).

proper_length(List, Length) :-
    '$list_end'(List, Known, Tail),
    Tail == [],
    Length = Known.

same_length([], []).
same_length([_|Rest], [_|Others]) :- same_length(Rest, Others).

append([], List, List).
append([Item|Front], Back, [Item|List]) :- append(Front, Back, List).

append(Lists, List) :-
    must_be(list, Lists),
    append_all(Lists, List).

append_all([], []).
append_all([Front|Lists], List) :-
    append(Front, Back, List),
    append_all(Lists, Back).

prefix(Front, List) :- append(Front, _, List).

% The second list is walked in step, so that reverse(-, +) ends.
reverse(List, Reversed) :- reverse_onto(List, Reversed, [], Reversed).

reverse_onto([], [], Reversed, Reversed).
reverse_onto([Item|Rest], [_|Bound], Done, Reversed) :- reverse_onto(Rest, Bound, [Item|Done], Reversed).

last([First|Rest], Last) :- last_of(Rest, First, Last).

last_of([], Last, Last).
last_of([Next|Rest], _, Last) :- last_of(Rest, Next, Last).

nextto(Left, Right, [Left, Right|_]).
nextto(Left, Right, [_|Rest]) :- nextto(Left, Right, Rest).

nth0(Index, List, Item) :- nth_from(0, Index, List, Item).
nth1(Index, List, Item) :- nth_from(1, Index, List, Item).

nth_from(Base, Index, List, Item) :-
    (   integer(Index)
    ->  Skipped is Index - Base,
        Skipped >= 0,
        '$drop'(Skipped, List, Dropped, Later),
        Left is Skipped - Dropped,
        item_after(Left, Later, Item)
    ;   var(Index)
    ->  List = [First|Rest],
        numbered_member(Rest, First, Item, Base, Index)
    ;   type_error(integer, Index)
    ).

item_after(Count, [First|Rest], Item) :-
    (   Count =:= 0 -> Item = First
    ;   Left is Count - 1,
        item_after(Left, Rest, Item)
    ).

numbered_member(_, Item, Item, Index, Index).
numbered_member([Next|Rest], _, Item, Here, Index) :-
    There is Here + 1,
    numbered_member(Rest, Next, Item, There, Index).

nth0(Index, List, Item, Others) :- select_nth_from(0, Index, List, Item, Others).
nth1(Index, List, Item, Others) :- select_nth_from(1, Index, List, Item, Others).

select_nth_from(Base, Index, List, Item, Others) :-
    (   var(Index) -> numbered_select(List, Item, Others, Base, Index)
    ;   must_be(nonneg, Index),
        Skipped is Index - Base,
        Skipped >= 0,
        select_after(Skipped, List, Item, Others)
    ).

numbered_select([Item|Others], Item, Others, Index, Index).
numbered_select([First|Rest], Item, [First|Others], Here, Index) :-
    There is Here + 1,
    numbered_select(Rest, Item, Others, There, Index).

select_after(Count, [First|Rest], Item, Others) :-
    (   Count =:= 0 -> Item = First, Others = Rest
    ;   Others = [First|More],
        Left is Count - 1,
        select_after(Left, Rest, Item, More)
    ).

select(Item, [First|Rest], Others) :- select_from(Rest, First, Item, Others).

select_from(Rest, Item, Item, Rest).
select_from([Next|Rest], First, Item, [First|Others]) :- select_from(Rest, Next, Item, Others).

selectchk(Item, List, Others) :-
    select(Item, List, Found), !,
    Others = Found.

select(Old, List, New, Changed) :- replace_one(List, Old, New, Changed).

replace_one([Old|Rest], Old, New, [New|Rest]).
replace_one([First|Rest], Old, New, [First|Changed]) :- replace_one(Rest, Old, New, Changed).

selectchk(Old, List, New, Changed) :- replace_one(List, Old, New, Changed), !.

delete([], _, []).
delete([First|Rest], Unwanted, Kept) :-
    ( First \= Unwanted -> Kept = [First|More] ; Kept = More ),
    delete(Rest, Unwanted, More).

permutation(List, Permuted) :-
    must_be(list_or_partial_list, List),
    must_be(list_or_partial_list, Permuted),
    same_length(List, Permuted),
    permute(List, Permuted).

permute([], []).
permute([First|Rest], [Item|Permuted]) :-
    select_from(Rest, First, Item, Others),
    permute(Others, Permuted).

flatten(Nested, Flat) :-
    flatten_onto(Nested, Found, []),
    Flat = Found.

flatten_onto(Nested, Flat, Tail) :-
    (   Nested == [] -> Flat = Tail
    ;   nonvar(Nested), Nested = [First|Rest]
    ->  flatten_onto(First, Flat, Middle),
        flatten_onto(Rest, Middle, Tail)
    ;   Flat = [Nested|Tail]
    ).

clumped([], []).
clumped([Item|Rest], [Item-Count|Runs]) :-
    count_run(Rest, Item, 1, Count, After),
    clumped(After, Runs).

count_run(List, Item, Seen, Count, After) :-
    (   List = [Next|Rest], Next == Item
    ->  More is Seen + 1,
        count_run(Rest, Item, More, Count, After)
    ;   Count = Seen,
        After = List
    ).

subseq([], [], []).
subseq([Item|Rest], Chosen, [Item|Others]) :- subseq(Rest, Chosen, Others).
subseq([Item|Rest], [Item|Chosen], Others) :- subseq(Rest, Chosen, Others).
