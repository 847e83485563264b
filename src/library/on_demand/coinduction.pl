% Coinductive predicates: a call that unifies with one of its ancestors succeeds.
:- module('library(coinduction)', [(coinductive)/1, op(1150, fx, coinductive)]).

:- meta_predicate coinductive(:).

% declared(Module, Name, Arity) goes with its source.
:- dynamic declared/3.

coinductive(Indicators) :- system:each_declared('library(coinduction)':declare, Indicators).

declare(Qualified) :-
    strip_module(Qualified, Module, Indicator),
    '$indicator'(Indicator, Name, Arity),
    functor(Head, Name, Arity),
    own_clauses(Head, Inner),
    compile_aux_clauses(Module:(Head :- 'library(coinduction)':assume_or_prove(Module:Head, Module:Inner))),
    assertz(declared(Module, Name, Arity)).

own_clauses(Head, Inner) :-
    Head =.. [Name|Arguments],
    atom_concat(Name, ' coinductively', Renamed),
    Inner =.. [Renamed|Arguments].

assume_or_prove(Goal, Inner) :-
    ( nb_current('$coinduction', Found) -> Ancestors = Found ; Ancestors = [] ),
    (   member(Goal, Ancestors) *-> true
    ;   b_setval('$coinduction', [Goal|Ancestors]),
        call(Inner),
        b_setval('$coinduction', Ancestors)
    ).

user:term_expansion(Clause, (Inner :- Body)) :-
    ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    callable(Head),
    functor(Head, Name, Arity),
    prolog_load_context(module, Module),
    declared(Module, Name, Arity),
    own_clauses(Head, Inner).
