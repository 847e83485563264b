% The less common predicates on terms and numbers, in terms of the built-ins.
:- module(terms,
          [ numbervars/1, var_number/2, is_callable/1, blob/2, is_dict/1, put_attrs/2, term_hash/4,
            current_arithmetic_function/1, abs/2, truncate/2
          ]).

numbervars(Term) :- numbervars(Term, 0, _).

var_number(Term, Number) :- nonvar(Term), Term = '$VAR'(Number).

is_callable(Term) :- callable(Term).

blob(Term, Type) :-
    (   atom(Term) -> Type = text ; Term == [], Type = reserved_symbol ).

% There are no dicts, so code that asks takes its other branch.
is_dict(_) :- fail.

put_attrs(Variable, Attributes) :-
    (   var(Variable) -> del_attrs(Variable) ; throw(error(uninstantiation_error(Variable), _)) ),
    must_be(acyclic, Attributes),
    put_attribute_chain(Attributes, Variable).

put_attribute_chain(Chain, Variable) :-
    (   Chain == []
    ->  true
    ;   nonvar(Chain), Chain = att(Module, Value, Rest)
    ->  put_attr(Variable, Module, Value),
        put_attribute_chain(Rest, Variable)
    ;   must_be(nonvar, Chain),
        throw(error(type_error(attributes, Chain), _))
    ).

term_hash(Term, Depth, Range, Hash) :-
    must_be(nonneg, Depth),
    must_be(positive_integer, Range),
    term_to_depth(Depth, Term, Top),
    term_hash(Top, Whole),
    (   var(Whole) -> true ; Hash is Whole mod Range ).

term_to_depth(Depth, Term, Top) :-
    (   Depth =:= 0
    ->  Top = []
    ;   compound(Term)
    ->  Lower is Depth - 1,
        compound_name_arguments(Term, Name, Arguments),
        maplist(term_to_depth(Lower), Arguments, Parts),
        compound_name_arguments(Top, Name, Parts)
    ;   Top = Term
    ).

current_arithmetic_function(Head) :-
    (   nonvar(Head) -> '$is_evaluable'(Head) ; '$evaluables'(Heads), member(Head, Heads) ).

abs(Number, Absolute) :- Absolute is abs(Number).
truncate(Number, Integer) :- Integer is truncate(Number).
