% Raising the standard errors, and checking types.
:- module(error,
          [ must_be/2, is_of_type/2, type_error/2, domain_error/2, existence_error/2, existence_error/3,
            permission_error/3, instantiation_error/1, uninstantiation_error/1, resource_error/1,
            representation_error/1, syntax_error/1
          ]).

% A program's error:has_type(Type, Value).
:- dynamic '$has_type'/2.

type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Place) :- throw(error(existence_error(Kind, Culprit, Place), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).
resource_error(Resource) :- throw(error(resource_error(Resource), _)).
representation_error(Limit) :- throw(error(representation_error(Limit), _)).
syntax_error(Culprit) :- throw(error(syntax_error(Culprit), _)).

must_be(Type, Value) :- ( is_of_type(Type, Value) -> true ; reject_value(Type, Value) ).

is_of_type(Type, _) :- var(Type), !, instantiation_error(Type).
is_of_type(any, _) :- !.
is_of_type(acyclic, X) :- !, acyclic_term(X).
is_of_type(atom, X) :- !, atom(X).
is_of_type(atomic, X) :- !, atomic(X).
is_of_type(between(Low, High), X) :- !,
    ( integer(Low), \+ float(High) -> integer(X) ; number(X) ),
    X >= Low,
    ( atom(High) -> true ; X =< High ).
is_of_type(boolean, X) :- !, ( X == true -> true ; X == false ).
is_of_type(bool, X) :- !, is_of_type(boolean, X).
is_of_type(callable, X) :- !, callable(X).
is_of_type(char, X) :- !, atom(X), atom_length(X, 1).
is_of_type(chars, X) :- !, is_of_type(list(char), X).
is_of_type(code, X) :- !, integer(X), X >= 0, X =< 0x10ffff.
is_of_type(codes, X) :- !, is_of_type(list(code), X).
is_of_type(compound, X) :- !, compound(X).
is_of_type(constant, X) :- !, atomic(X).
is_of_type(cyclic, X) :- !, \+ acyclic_term(X).
is_of_type(float, X) :- !, float(X).
is_of_type(ground, X) :- !, ground(X).
is_of_type(integer, X) :- !, integer(X).
is_of_type(list, X) :- !, proper_length(X, _).
is_of_type(list(Type), X) :- !, proper_length(X, _), all_of_type(X, Type).
is_of_type(list_or_partial_list, X) :- !, '$list_end'(X, _, Tail), ( var(Tail) -> true ; Tail == [] ).
is_of_type(negative_integer, X) :- !, integer(X), X < 0.
is_of_type(nonneg, X) :- !, integer(X), X >= 0.
is_of_type(nonvar, X) :- !, nonvar(X).
is_of_type(number, X) :- !, number(X).
is_of_type(oneof(Values), X) :- !, ground(X), memberchk(X, Values).
is_of_type(pair, X) :- !, nonvar(X), X = _-_.
is_of_type(positive_integer, X) :- !, integer(X), X > 0.
is_of_type(proper_list, X) :- !, proper_length(X, _).
is_of_type(rational, X) :- !, number(X), \+ float(X).
is_of_type(string, X) :- !, string(X).
is_of_type(symbol, X) :- !, atom(X).
is_of_type(text, X) :- !, once(( atom(X) ; string(X) ; is_of_type(chars, X) ; is_of_type(codes, X) )).
is_of_type(var, X) :- !, var(X).
is_of_type(Type, X) :-
    ( \+ clause('$has_type'(Type, _), _) -> existence_error(type, Type) ; once('$has_type'(Type, X)) ).

all_of_type([], _).
all_of_type([Item|Items], Type) :-
    is_of_type(Type, Item),
    all_of_type(Items, Type).

reject_value(var, X) :- !, uninstantiation_error(X).
reject_value(cyclic, X) :- !, domain_error(cyclic_term, X).
reject_value(_, X) :- var(X), !, instantiation_error(X).
reject_value(ground, X) :- !, instantiation_error(X).
reject_value(acyclic, X) :- !, domain_error(acyclic_term, X).
reject_value(list_or_partial_list, X) :- !, type_error(list, X).
reject_value(Type, X) :-
    list_item_type(Type, ItemType), !,
    '$list_end'(X, _, Tail),
    (   var(Tail) -> instantiation_error(X)
    ;   Tail == [] -> maplist(must_be(ItemType), X)
    ;   type_error(Type, X)
    ).
reject_value(Type, X) :- type_error(Type, X).

list_item_type(list, any).
list_item_type(proper_list, any).
list_item_type(list(Type), Type).
list_item_type(chars, char).
list_item_type(codes, code).
