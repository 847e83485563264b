% det/1. A choice point proves nothing, since indexes and libraries differ between systems. So the errors are a
% call that fails, and a second solution.
:- module('$determinism', []).

% '$det'(Module, Name, Arity) goes with its source.
:- dynamic '$det'/3.

declare_det(Qualified) :-
    strip_module(Qualified, Module, Indicator),
    '$indicator'(Indicator, Name, Arity),
    assertz('$det'(Module, Name, Arity)),
    '$check_det'(Qualified).

% load/determinism.c knows the return address of this one clause.
'$call_det'(Goal) :-
    Found = found(_),
    ( call(Goal) *-> note_solution(Found, Goal) ; report_indeterminism(Goal, fail), fail ).

note_solution(Found, Goal) :-
    arg(1, Found, Earlier),
    ( var(Earlier) -> nb_setarg(1, Found, one) ; report_indeterminism(Goal, nondet) ).

report_indeterminism(Module:Goal, Found) :-
    functor(Goal, Name, Arity),
    ( '$det'(Module, Name, Arity) -> determinism_error(Module:Name/Arity, Found, property) ; true ).

determinism_error(Culprit, Found, Declaration) :-
    Error = error(determinism_error(Culprit, det, Found, Declaration), _),
    (   current_prolog_flag(determinism_error, silent) -> true
    ;   current_prolog_flag(determinism_error, warning) -> print_message(warning, Error)
    ;   throw(Error)
    ).
