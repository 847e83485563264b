% Tries: maps from terms, up to the names of their variables, that backtracking does not undo.
:- module('$tries',
          [ trie_new/1, trie_destroy/1, is_trie/1, current_trie/1, trie_insert/2, trie_insert/3, trie_insert/4,
            trie_update/3, trie_lookup/3, trie_delete/3, trie_gen/2, trie_gen/3, trie_gen_compiled/2,
            trie_gen_compiled/3, trie_term/2, trie_property/2
          ]).

% '$trie_entry'(Trie, Hash, Key, Value): the indexes of clauses serve both a lookup and a search by pattern.
:- dynamic '$trie'/1, '$trie_entry'/4.

trie_new(Trie) :-
    flag('$tries', Number, Number + 1),
    format(atom(New), "<trie>(~d)", [Number]),
    assertz('$trie'(New)),
    Trie = New.

% Every use goes through one of these two, and taints a table: asking for a clause's reference does that too.
current_trie(Trie) :- clause('$trie'(Trie), true, _).

is_trie(Term) :- atom(Term), '$taint', '$trie'(Term), !.

check_trie(Trie) :-
    (   is_trie(Trie) -> true
    ;   must_be(nonvar, Trie), atom(Trie), atom_prefix(Trie, '<trie>') -> existence_error(trie, Trie)
    ;   type_error(trie, Trie)
    ).

trie_destroy(Trie) :-
    check_trie(Trie),
    retractall('$trie_entry'(Trie, _, _, _)),
    retractall('$trie'(Trie)).

trie_hash(Trie, Key, Hash) :-
    check_trie(Trie),
    ( acyclic_term(Key) -> true ; type_error(acyclic_term, Key) ),
    ( term_attvars(Key, []) -> true ; type_error(free_of_attvar, Key) ),
    variant_hash(Key, Hash).

trie_entry(Trie, Hash, Key, Value, Handle) :-
    clause('$trie_entry'(Trie, Hash, Kept, Found), true, Handle),
    Kept =@= Key, !,
    Value = Found.

% A value shares no variable with its key.
add_trie_entry(Trie, Hash, Key, Value, Handle) :-
    must_be(nonvar, Value),
    copy_term_nat(Value, Copy),
    assertz('$trie_entry'(Trie, Hash, Key, Copy), Handle).

trie_insert(Trie, Key) :- trie_insert(Trie, Key, trie_no_value, _).
trie_insert(Trie, Key, Value) :- trie_insert(Trie, Key, Value, _).

trie_insert(Trie, Key, Value, Handle) :-
    trie_hash(Trie, Key, Hash),
    (   trie_entry(Trie, Hash, Key, Old, _) -> Old \=@= Value, permission_error(modify, trie_key, Key)
    ;   add_trie_entry(Trie, Hash, Key, Value, Handle)
    ).

trie_update(Trie, Key, Value) :-
    trie_hash(Trie, Key, Hash),
    must_be(nonvar, Value),
    ( trie_entry(Trie, Hash, Key, _, Handle) -> erase(Handle) ; true ),
    add_trie_entry(Trie, Hash, Key, Value, _).

trie_lookup(Trie, Key, Value) :-
    trie_hash(Trie, Key, Hash),
    trie_entry(Trie, Hash, Key, Value, _).

trie_delete(Trie, Key, Value) :-
    trie_hash(Trie, Key, Hash),
    trie_entry(Trie, Hash, Key, Value, Handle),
    erase(Handle).

trie_gen(Trie, Key) :- trie_gen(Trie, Key, _).

trie_gen(Trie, Key, Value) :-
    check_trie(Trie),
    '$trie_entry'(Trie, _, Key, Value).

trie_gen_compiled(Trie, Key) :- trie_gen(Trie, Key, _).
trie_gen_compiled(Trie, Key, Value) :- trie_gen(Trie, Key, Value).

trie_term(Handle, Key) :- must_be(nonvar, Handle), clause('$trie_entry'(_, _, Key, _), true, Handle).

trie_property(Trie, value_count(Count)) :-
    ( var(Trie) -> current_trie(Trie) ; check_trie(Trie) ),
    aggregate_all(count, '$trie_entry'(Trie, _, _, _), Count).
