% The older names of library(ordsets).
:- module('library(oset)',
          [ oset_is/1, oset_union/3, oset_int/3, oset_diff/3, oset_dint/2, oset_dunion/2, oset_addel/3, oset_delel/3,
            oset_power/2
          ]).

oset_is(Set) :- is_ordset(Set).
oset_union(Left, Right, Union) :- ord_union(Left, Right, Union).
oset_int(Left, Right, Common) :- ord_intersection(Left, Right, Common).
oset_diff(Set, Unwanted, Rest) :- ord_subtract(Set, Unwanted, Rest).
oset_dint(Sets, Common) :- ord_intersection(Sets, Common).
oset_dunion(Sets, Union) :- ord_union(Sets, Union).
oset_addel(Set, Element, Larger) :- ord_add_element(Set, Element, Larger).
oset_delel(Set, Element, Smaller) :- ord_del_element(Set, Element, Smaller).

oset_power(Set, Subsets) :-
    reverse(Set, Descending),
    foldl(with_and_without, Descending, [[]], All),
    sort(All, Subsets).

with_and_without(Element, Subsets, More) :- foldl(add_with(Element), Subsets, Subsets, More).

add_with(Element, Subset, Subsets, [[Element|Subset]|Subsets]).
