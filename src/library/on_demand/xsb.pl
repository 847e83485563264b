% The rarer built-ins of XSB.
:- module('library(xsb)',
          [ load_dyn/1, load_dyn/2, load_dync/1, load_dync/2, xsb_error_get_tag/2, xsb_error_get_message/2,
            xsb_error_get_goal/2
          ]).

:- meta_predicate load_dyn(:), load_dyn(:, +), load_dync(:), load_dync(:, +).

load_dyn(File) :- system:load_as_dynamic(File).
load_dyn(File, Direction) :- must_be(oneof([z, 1]), Direction), load_dyn(File).
load_dync(File) :- load_dyn(File).
load_dync(File, Direction) :- load_dyn(File, Direction).

xsb_error_get_tag(error(Tag, _), Tag).

xsb_error_get_message(error(Tag, Context), Message) :-
    message_to_string(error(Tag, Context), String),
    atom_string(Message, String).

xsb_error_get_goal(error(_, Context), Goal) :- subsumes_term(context(_, _), Context), arg(1, Context, Goal).
