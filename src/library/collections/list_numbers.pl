% Sums, extremes and ranges of lists.
:- module(list_numbers,
          [ sum_list/2, sumlist/2, max_list/2, min_list/2, max_member/2, min_member/2, max_member/3,
            min_member/3, numlist/3
          ]).

:- meta_predicate max_member(2, -, +), min_member(2, -, +).

sum_list(Numbers, Sum) :- add_up(Numbers, 0, Sum).
sumlist(Numbers, Sum) :- add_up(Numbers, 0, Sum).

add_up([], Sum, Sum).
add_up([Number|Numbers], Before, Sum) :-
    After is Before + Number,
    add_up(Numbers, After, Sum).

max_list([First|Numbers], Maximum) :- largest_number(Numbers, First, Maximum).

largest_number([], Maximum, Maximum).
largest_number([Number|Numbers], Before, Maximum) :-
    After is max(Before, Number),
    largest_number(Numbers, After, Maximum).

min_list([First|Numbers], Minimum) :- smallest_number(Numbers, First, Minimum).

smallest_number([], Minimum, Minimum).
smallest_number([Number|Numbers], Before, Minimum) :-
    After is min(Before, Number),
    smallest_number(Numbers, After, Minimum).

max_member(Maximum, [First|Rest]) :- latest_term(Rest, First, Maximum).

latest_term([], Maximum, Maximum).
latest_term([Item|Rest], Old, Maximum) :-
    ( Item @=< Old -> New = Old ; New = Item ),
    latest_term(Rest, New, Maximum).

min_member(Minimum, [First|Rest]) :- earliest_term(Rest, First, Minimum).

earliest_term([], Minimum, Minimum).
earliest_term([Item|Rest], Old, Minimum) :-
    ( Old @=< Item -> New = Old ; New = Item ),
    earliest_term(Rest, New, Minimum).

max_member(AtMost, Maximum, [First|Rest]) :- foldl(keep_larger(AtMost), Rest, First, Maximum).
min_member(AtMost, Minimum, [First|Rest]) :- foldl(keep_smaller(AtMost), Rest, First, Minimum).

keep_larger(AtMost, Item, Old, New) :- ( call(AtMost, Item, Old) -> New = Old ; New = Item ).
keep_smaller(AtMost, Item, Old, New) :- ( call(AtMost, Old, Item) -> New = Old ; New = Item ).

numlist(Low, High, Numbers) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    count_up(Low, High, Numbers).

count_up(Low, High, [Low|Numbers]) :-
    (   Low =:= High -> Numbers = []
    ;   Next is Low + 1,
        count_up(Next, High, Numbers)
    ).
