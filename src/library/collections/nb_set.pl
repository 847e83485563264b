% Sets of terms, up to variance, that backtracking leaves as they are: nb_set(Size, Buckets).
:- module(nb_set,
          [empty_nb_set/1, add_nb_set/2, add_nb_set/3, gen_nb_set/2, size_nb_set/2, nb_set_to_list/2]).

empty_nb_set(nb_set(0, Buckets)) :- empty_buckets(8, Buckets).

empty_buckets(Count, Buckets) :-
    length(Lists, Count),
    maplist(=([]), Lists),
    Buckets =.. [buckets|Lists].

size_nb_set(nb_set(Size, _), Size).

add_nb_set(Item, Set) :- add_nb_set(Item, Set, _).

add_nb_set(Item, Set, IsNew) :-
    arg(2, Set, Buckets),
    bucket_position(Item, Buckets, Position),
    arg(Position, Buckets, Bucket),
    (   has_variant(Bucket, Item) -> IsNew = false
    ;   IsNew = true,
        push_lasting(Position, Buckets, Item),
        increment_counter(Set, Size),
        functor(Buckets, _, Count),
        ( Size > Count -> spread_buckets(Set, Count) ; true )
    ).

has_variant([Known|Others], Item) :- ( Known =@= Item -> true ; has_variant(Others, Item) ).

bucket_position(Item, Buckets, Position) :-
    term_hash(Item, Hash),
    (   nonvar(Hash) -> true
    ;   copy_term_nat(Item, Numbered),
        term_variables(Numbered, Variables),
        maplist(=('$variable'), Variables),
        term_hash(Numbered, Hash)
    ),
    functor(Buckets, _, Count),
    Position is Hash mod Count + 1.

spread_buckets(Set, Count) :-
    bucket_items(Set, Items),
    Larger is Count * 4,
    empty_buckets(Larger, Empty),
    nb_setarg(2, Set, Empty),
    arg(2, Set, Buckets),
    maplist(file_in_bucket(Buckets), Items).

file_in_bucket(Buckets, Item) :-
    bucket_position(Item, Buckets, Position),
    push_lasting(Position, Buckets, Item).

bucket_items(nb_set(_, Buckets), Items) :-
    Buckets =.. [_|Lists],
    append_all(Lists, Items).

nb_set_to_list(Set, Sorted) :-
    bucket_items(Set, Items),
    sort(Items, Sorted).

gen_nb_set(Set, Item) :-
    nb_set_to_list(Set, Items),
    member(Item, Items).
