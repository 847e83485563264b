% What the machine runs when attributed variables have been bound, or cleanup goals are due.
:- module(wake, []).

%!  '$wake'(+Wakes, +Cleanups)
%   Wakes is [] or '$wake'(Attributes, Value, Earlier).
'$wake'(Wakes, Cleanups) :-
    run_cleanups(Cleanups),
    run_wakes(Wakes).

run_cleanups([]).
run_cleanups([Goal|Goals]) :-
    \+ \+ ignore(Goal),
    run_cleanups(Goals).

run_wakes([]).
run_wakes('$wake'(Attributes, Value, Earlier)) :-
    run_wakes(Earlier),
    run_unify_hooks(Attributes, Value).

run_unify_hooks([], _).
run_unify_hooks(att(Module, Attribute, Rest), Value) :-
    (   '$solver_attribute'(Module, _)
    ->  '$solver_unify'(Module, Attribute, Value)
    ;   '$attr_unify_hook'(Module, Attribute, Value)
    ),
    run_unify_hooks(Rest, Value).

% A program's Module:attr_unify_hook(Attribute, Value).
:- dynamic '$attr_unify_hook'/3.
