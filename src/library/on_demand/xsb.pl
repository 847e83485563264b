% The rarer built-ins of XSB.
:- module('library(xsb)',
          [ load_dyn/1, load_dyn/2, load_dync/1, load_dync/2, xsb_error_get_tag/2, xsb_error_get_message/2,
            xsb_error_get_goal/2, (index)/2, (index)/3, close_open_tables/0,
            gc_tables/1, ord_setproduct/3
          ]).

load_dyn(File) :- system:load_as_dynamic(File).
load_dyn(File, Direction) :- must_be(oneof([z, 1]), Direction), load_dyn(File).
load_dync(File) :- load_dyn(File).
load_dync(File, Direction) :- load_dyn(File, Direction).

% Indexes are built as calls need them.
index(Indicator, Arguments) :- index(Indicator, Arguments, 0).
index(Indicator, Arguments, _) :-
    '$indicator'(Indicator, _, _),
    ( Arguments == trie -> domain_error(argument_numbers, trie) ; true ).

% A cut leaves no table open here.
close_open_tables.

% Abolished tables are freed without being asked, so none is left over.
gc_tables(0).

ord_setproduct(Lefts, Rights, Pairs) :- foldl(pairs_with(Rights), Lefts, Pairs, []).

pairs_with(Rights, Left, Pairs, Tail) :- foldl(pair_up(Left), Rights, Pairs, Tail).

pair_up(Left, Right, [Left-Right|Pairs], Pairs).

xsb_error_get_tag(error(Tag, _), Tag).

xsb_error_get_message(error(Tag, Context), Message) :-
    message_to_string(error(Tag, Context), String),
    atom_string(Message, String).

xsb_error_get_goal(error(_, Context), Goal) :- subsumes_term(context(_, _), Context), arg(1, Context, Goal).
