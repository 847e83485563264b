% Dicts, as syntax/dict.h lays them out.
:- module('$dicts',
          [ is_dict/1, is_dict/2, get_dict/3, get_dict/5, put_dict/3, put_dict/4, del_dict/4, dict_pairs/3,
            dict_create/3, dict_same_keys/2, (:<)/2, (>:<)/2, select_dict/3, b_set_dict/3, nb_set_dict/3,
            nb_link_dict/3, dict_keys/2, dict_size/2, mapdict/2, mapdict/3, dicts_same_tag/2, dicts_same_keys/2,
            dicts_slice/3, dict_fill/4, dicts_to_same_keys/3, dicts_to_compounds/4
          ]).

:- meta_predicate mapdict(2, +), mapdict(3, +, -), dicts_to_same_keys(+, 3, -), dicts_to_compounds(?, +, 3, ?).

is_dict(Term) :- compound(Term), compound_name_arity(Term, '$dict', _).

is_dict(Term, Tag) :- is_dict(Term), arg(1, Term, Tag).

check_dict(Dict) :- ( is_dict(Dict) -> true ; must_be(nonvar, Dict), type_error(dict, Dict) ).

check_dict_key(Key) :-
    (   atom(Key) -> true
    ;   Key == [] -> true
    ;   integer(Key), Key >> 60 =:= Key >> 61 -> true
    ;   must_be(nonvar, Key), type_error('dict-key', Key)
    ).

dict_size(Dict, Size) :-
    check_dict(Dict),
    compound_name_arity(Dict, _, Arity),
    Size is Arity >> 1.

% The argument that holds a key's value.
dict_place(Key, Dict, Place) :-
    (   '$dict_place'(Key, Dict, Found) -> Place = Found
    ;   dict_size(Dict, Size),
        (   var(Key) -> between(1, Size, Number), At is 2 * Number, arg(At, Dict, Key), Place is At + 1
        ;   check_dict_key(Key), fail
        )
    ).

get_dict(Key, Dict, Value) :-
    dict_place(Key, Dict, Place),
    arg(Place, Dict, Value).

get_dict(Key, Given, Old, Changed, New) :-
    as_dict(Given, Dict),
    get_dict(Key, Dict, Old),
    put_dict(Key, Dict, New, Changed).

required_dict_place(Key, Dict, Place) :-
    ( dict_place(Key, Dict, Found) *-> Place = Found ; nonvar(Key), existence_error(key, Key, Dict) ).

b_set_dict(Key, Dict, Value) :- check_dict_key(Key), required_dict_place(Key, Dict, Place), setarg(Place, Dict, Value).
nb_set_dict(Key, Dict, Value) :- check_dict_key(Key), required_dict_place(Key, Dict, Place), nb_setarg(Place, Dict, Value).
nb_link_dict(Key, Dict, Value) :- check_dict_key(Key), required_dict_place(Key, Dict, Place), nb_linkarg(Place, Dict, Value).

% Between dicts and ordered pairs

dict_pairs(Dict, Tag, Pairs) :-
    ( var(Dict) -> dict_create(Dict, Tag, Pairs) ; dict_parts(Dict, Tag, Pairs) ).

dict_parts(Dict, Tag, Pairs) :-
    check_dict(Dict),
    Dict =.. [_, Tag|Cells],
    dict_cells(Cells, Pairs).

dict_from_parts(Tag, Pairs, Dict) :-
    dict_pair_cells(Pairs, Cells),
    Dict =.. ['$dict', Tag|Cells].

dict_cells([], []).
dict_cells([Key, Value|Cells], [Key-Value|Pairs]) :- dict_cells(Cells, Pairs).

dict_pair_cells([], []).
dict_pair_cells([Key-Value|Pairs], [Key, Value|Cells]) :- dict_pair_cells(Pairs, Cells).

dict_create(Dict, Tag, Items) :-
    must_be(list, Items),
    dict_items(Items, Pairs),
    keysort(Pairs, Sorted),
    check_distinct_keys(Sorted, _),
    dict_from_parts(Tag, Sorted, Dict).

dict_items([], []).
dict_items([Item|Items], [Key-Value|Pairs]) :-
    ( var(Item) -> instantiation_error(Item) ; dict_item(Item, Key, Value) ),
    check_dict_key(Key),
    dict_items(Items, Pairs).

dict_item(Key-Value, Key, Value) :- !.
dict_item(Item, Key, Value) :-
    (   ( Item = (Key = Value) ; Item = Key:Value ; Item =.. [Key, Value] ) -> true
    ;   type_error(pair, Item)
    ).

check_distinct_keys([], _).
check_distinct_keys([Key-_|Pairs], Previous) :-
    ( Key == Previous -> throw(error(duplicate_key(Key), _)) ; check_distinct_keys(Pairs, Key) ).

% Where a dict only supplies pairs, a list may stand for it.
as_dict(Given, Dict) :- ( is_list(Given) -> dict_create(Dict, _, Given) ; Dict = Given ).

dict_keys(Dict, Keys) :-
    dict_parts(Dict, _, Pairs),
    pairs_keys(Pairs, Keys).

dict_same_keys(Left, Right) :-
    ( is_dict(Left) -> Known = Left, Other = Right ; Known = Right, Other = Left ),
    dict_keys(Known, Keys),
    pairs_keys(Pairs, Keys),
    ( var(Other) -> true ; check_dict(Other) ),
    dict_from_parts(_, Pairs, Other).

% Making one dict from another

put_dict(Key, Dict, Value, Changed) :-
    ( '$dict_put'(Key, Dict, Value, New) -> Changed = New ; put_dict([Key-Value], Dict, Changed) ).

put_dict(New, Given, Changed) :-
    as_dict(New, Added),
    as_dict(Given, Dict),
    dict_parts(Added, _, First),
    dict_parts(Dict, Tag, Second),
    append(First, Second, Both),
    sort(1, @<, Both, Pairs),
    dict_from_parts(Tag, Pairs, Changed).

del_dict(Key, Dict, Value, Smaller) :-
    get_dict(Key, Dict, Value),
    dict_parts(Dict, Tag, Pairs),
    selectchk(Key-_, Pairs, Rest),
    dict_from_parts(Tag, Rest, Smaller).

Wanted :< Dict :- select_dict(Wanted, Dict, _).

select_dict(Wanted, Given, Rest) :-
    match_dicts(Wanted, Given, [], Others),
    dict_from_parts(_, Others, Rest).

Left >:< Right :- match_dicts(Left, Right, _, _).

% Unifies the tags, and the values of the keys that both have. Gives the pairs that only one has.
match_dicts(GivenLeft, GivenRight, OnlyLeft, OnlyRight) :-
    as_dict(GivenLeft, Left),
    as_dict(GivenRight, Right),
    dict_parts(Left, Tag, Lefts),
    dict_parts(Right, Tag, Rights),
    match_dict_pairs(Lefts, Rights, OnlyLeft, OnlyRight).

match_dict_pairs(Lefts, Rights, OnlyLeft, OnlyRight) :-
    (   Lefts = [LeftKey-Left|MoreLeft], Rights = [RightKey-Right|MoreRight]
    ->  (   LeftKey == RightKey -> Left = Right, match_dict_pairs(MoreLeft, MoreRight, OnlyLeft, OnlyRight)
        ;   LeftKey @< RightKey -> OnlyLeft = [LeftKey-Left|Rest], match_dict_pairs(MoreLeft, Rights, Rest, OnlyRight)
        ;   OnlyRight = [RightKey-Right|Rest], match_dict_pairs(Lefts, MoreRight, OnlyLeft, Rest)
        )
    ;   OnlyLeft = Lefts, OnlyRight = Rights
    ).

mapdict(Goal, Dict) :-
    dict_parts(Dict, _, Pairs),
    pairs_keys_values(Pairs, Keys, Values),
    maplist(Goal, Keys, Values).

mapdict(Goal, Dict, Mapped) :-
    dict_parts(Dict, Tag, Pairs),
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(NewPairs, Keys, NewValues),
    dict_from_parts(Tag, NewPairs, Mapped),
    maplist(Goal, Keys, Values, NewValues).

% Dict.Function

'$dot'(Given, Function, Value) :-
    as_dict(Given, Dict),
    check_dict(Dict),
    (   compound(Function) -> dict_function(Function, Dict, Value)
    ;   required_dict_place(Function, Dict, Place), arg(Place, Dict, Value)
    ).

dict_function(get(Path), Dict, Value) :- !, dict_path_value(Path, Dict, Value).
dict_function(get(Path, Default), Dict, Value) :- !, ( dict_path_value(Path, Dict, Found) *-> Value = Found ; Value = Default ).
dict_function(put(New), Dict, Changed) :- !, put_dict(New, Dict, Changed).
dict_function(put(Path, Value), Dict, Changed) :- !, put_dict_path(Path, Dict, Value, Changed).
dict_function(Function, Dict, Value) :-
    arg(1, Dict, Module),
    must_be(atom, Module),
    call(Module:Function, Dict, Value).

dict_path_value(Path, Dict, Value) :-
    (   nonvar(Path), Path = Front/Key
    ->  dict_path_value(Front, Dict, Inner), is_dict(Inner), get_dict(Key, Inner, Value)
    ;   get_dict(Path, Dict, Value)
    ).

put_dict_path(Path, Dict, Value, Changed) :-
    (   nonvar(Path), Path = Front/Key
    ->  ( dict_path_value(Front, Dict, Inner), is_dict(Inner) -> true ; Inner = '$dict'(_) ),
        put_dict(Key, Inner, Value, Updated),
        put_dict_path(Front, Dict, Updated, Changed)
    ;   put_dict(Path, Dict, Value, Changed)
    ).

% Lists of dicts

dicts_same_tag(Dicts, Tag) :- maplist(has_dict_tag(Tag), Dicts).

has_dict_tag(Tag, Dict) :- is_dict(Dict, Tag).

dicts_same_keys(Dicts, Keys) :- maplist(has_dict_keys(Keys), Dicts).

has_dict_keys(Keys, Dict) :-
    ( var(Dict) -> pairs_keys(Pairs, Keys), dict_create(Dict, _, Pairs) ; dict_keys(Dict, Keys) ).

dicts_slice(Keys, Dicts, Slices) :- maplist(dict_slice(Keys), Dicts, Slices).

dict_slice(Keys, Dict, Slice) :-
    dict_parts(Dict, Tag, Pairs),
    include(has_key_among(Keys), Pairs, Kept),
    dict_from_parts(Tag, Kept, Slice).

has_key_among(Keys, Key-_) :- memberchk(Key, Keys).

dict_fill(Template, _, _, Value) :- copy_term(Template, Value).

dicts_to_same_keys(Dicts, OnEmpty, Filled) :-
    all_dict_keys(Dicts, Keys),
    maplist(filled_dict(Keys, OnEmpty), Dicts, Filled).

all_dict_keys(Dicts, Keys) :-
    maplist(dict_keys, Dicts, Lists),
    ord_union(Lists, Keys).

filled_dict(Keys, OnEmpty, Dict, Filled) :-
    is_dict(Dict, Tag),
    maplist(filled_dict_value(OnEmpty, Dict), Keys, Values),
    pairs_keys_values(Pairs, Keys, Values),
    dict_from_parts(Tag, Pairs, Filled).

filled_dict_value(OnEmpty, Dict, Key, Value) :- ( get_dict(Key, Dict, Found) -> Value = Found ; call(OnEmpty, Key, Dict, Value) ).

dicts_to_compounds(Dicts, Keys, OnEmpty, Compounds) :-
    ( var(Keys) -> all_dict_keys(Dicts, Keys) ; true ),
    maplist(dict_compound(Keys, OnEmpty), Dicts, Compounds).

dict_compound(Keys, OnEmpty, Dict, Compound) :-
    (   var(Dict)
    ->  Compound =.. [Tag|Values], pairs_keys_values(Pairs, Keys, Values), dict_create(Dict, Tag, Pairs)
    ;   is_dict(Dict, Tag),
        maplist(filled_dict_value(OnEmpty, Dict), Keys, Values),
        ( var(Tag) -> Compound =.. [row|Values] ; Compound =.. [Tag|Values] )
    ).
