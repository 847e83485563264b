% A program's own arithmetic functions. The goals that use one are rewritten as they are loaded.
:- module('library(arithmetic)', [arithmetic_function/1, arithmetic_expression_value/2, evaluable/1]).

:- meta_predicate arithmetic_function(:).

% function(Name, Arity, Module) goes with the source that declares it.
:- dynamic function/3.

arithmetic_function(Qualified) :-
    strip_module(Qualified, Module, Indicator),
    '$indicator'(Indicator, Name, Arity),
    asserta(function(Name, Arity, Module)).

arithmetic_expression_value(Expression, Value) :-
    phrase(calls_taken(Expression, Plain), Calls),
    maplist(call, Calls),
    Value is Plain.

evaluable(Expression) :- ( var(Expression) ; number(Expression) ), !.
evaluable(Expression) :-
    callable(Expression),
    ( function_module(Expression, _) -> true ; current_arithmetic_function(Expression) ),
    forall(( compound(Expression), arg(_, Expression, Argument) ), evaluable(Argument)).

function_module(Expression, Module) :-
    callable(Expression),
    functor(Expression, Name, Arity, _),
    once(function(Name, Arity, Module)).

user:goal_expansion(Goal, Expanded) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, [Left0, Right0]),
    (   Name == (is) -> Left = Left0, Calls = Later
    ;   memberchk(Name, [=:=, =\=, <, >, =<, >=]), calls_taken(Left0, Left, Calls, Later)
    ),
    calls_taken(Right0, Right, Later, [Plain]),
    Calls = [_, _|_],
    compound_name_arguments(Plain, Name, [Left, Right]),
    comma_list(Expanded, Calls).

% The list has the goals that must run before Plain is evaluated.
calls_taken(Expression, Plain) -->
    (   { function_module(Expression, Module) }
    ->  { name_and_arguments(Expression, Name, Arguments) },
        foldl(argument_value, Arguments, Values),
        { append(Values, [Plain], All), Call =.. [Name|All] },
        [Module:Call]
    ;   { compound(Expression) }
    ->  { compound_name_arguments(Expression, Name, Arguments) },
        foldl(calls_taken, Arguments, Parts),
        { compound_name_arguments(Plain, Name, Parts) }
    ;   { Plain = Expression }
    ).

name_and_arguments(Term, Name, Arguments) :-
    ( atom(Term) -> Name = Term, Arguments = [] ; compound_name_arguments(Term, Name, Arguments) ).

% Only an expression is evaluated, so a function may also take other data through a variable.
argument_value(Argument, Value) -->
    calls_taken(Argument, Plain),
    ( { callable(Plain), evaluable(Plain) } -> [Value is Plain] ; { Value = Plain } ).
