% The less common predicates on terms and numbers, in terms of the built-ins.
:- module(terms,
          [ numbervars/1, var_number/2, is_callable/1, blob/2, put_attrs/2, term_hash/4,
            functor/4, copy_term/4, is_most_general_term/1,
            current_arithmetic_function/1, abs/2, truncate/2, bounded_number/3
          ]).

numbervars(Term) :- numbervars(Term, 0, _).

var_number(Term, Number) :- nonvar(Term), Term = '$VAR'(Number).

is_callable(Term) :- callable(Term).

blob(Term, Type) :-
    (   atom(Term) -> Type = text
    ;   Term == [] -> Type = reserved_symbol
    ;   subsumes_term('$clause'(_, _, _), Term), Type = clause
    ).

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

functor(Term, Name, Arity, Type) :-
    (   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        ( Type = compound -> true ; Type == callable )
    ;   nonvar(Term)
    ->  functor(Term, Name, Arity),
        ( atom(Term) -> memberchk(Type, [atom, callable, atomic]) ; Type = atomic )
    ;   Type == compound
    ->  compound_name_arity(Term, Name, Arity)
    ;   functor(Built, Name, Arity),
        functor(Built, Name, Arity, Type),
        Term = Built
    ).

% Only the variables of the first argument are renamed.
copy_term(Variables, Term, NewVariables, Copy) :-
    term_variables(Variables, Renamed),
    term_variables(Renamed+Term, All),
    same_length(Renamed, Front),
    append(Front, Shared, All),
    copy_term_nat(Shared+Variables+Term, Shared+NewVariables+Copy).

is_most_general_term(Term) :-
    (   is_list(Term) -> Parts = Term
    ;   compound(Term) -> \+ compound_name_arity(Term, '[|]', 2), compound_name_arguments(Term, _, Parts)
    ;   atom(Term), Parts = []
    ),
    term_variables(Parts, Variables),
    Variables == Parts,
    term_attvars(Parts, []).

current_arithmetic_function(Head) :-
    (   nonvar(Head) -> '$is_evaluable'(Head) ; '$evaluables'(Heads), member(Head, Heads) ).

abs(Number, Absolute) :- Absolute is abs(Number).
truncate(Number, Integer) :- Integer is truncate(Number).

bounded_number(Low, High, Number) :-
    must_be(number, Number),
    (   nonvar(Low), nonvar(High) -> Low < Number, Number < High
    ;   float(Number)
    ->  abs(Number) < inf,
        Low is nexttoward(Number, -inf),
        High is nexttoward(Number, inf)
    ;   Low is ceiling(Number) - 1,
        High is floor(Number) + 1
    ).
