% Modules that a program makes or enters as it runs.
:- module('library(modules)',
          [ in_temporary_module/3, current_temporary_module/1, import_module/2, default_module/2,
            add_import_module/3, set_module/1, '$set_source_module'/1, '$set_source_module'/2,
            '$current_source_module'/1, '$current_typein_module'/1, '$declare_module'/6
          ]).

:- meta_predicate in_temporary_module(?, 0, 0), set_module(:).

:- dynamic temporary/1.

in_temporary_module(Module, Setup, Goal) :-
    ( var(Module) -> unused_module(Module) ; must_be(atom, Module) ),
    setup_call_cleanup(assertz(temporary(Module)), ( @(Setup, Module) -> @(Goal, Module) ), empty_module(Module)).

% A predicate is never freed, so the names are used again.
unused_module(Module) :-
    between(1, inf, Number),
    atom_concat('tmp-', Number, Module),
    \+ temporary(Module), !.

empty_module(Module) :-
    forall(( '$predicates'(Module, _, Indicators), member(Module:Name/Arity, Indicators),
             functor(Head, Name, Arity), \+ predicate_property(Module:Head, imported_from(_))
           ),
           abolish(Module:Name/Arity)),
    retractall(temporary(Module)).

current_temporary_module(Module) :- temporary(Module).

import_module(Module, Base) :- '$base'(Module, Base).

default_module(Module, Module).
default_module(Module, Default) :- '$base'(Module, Base), default_module(Base, Default).

% A module has one base, so it can add another only while its own is user.
add_import_module(Module, Base, End) :-
    must_be(oneof([start, end]), End),
    (   default_module(Module, Base) -> true
    ;   '$base'(Module, user) -> '$set_base'(Module, Base)
    ;   permission_error(add_import, module, Base)
    ).

set_module(Qualified) :-
    strip_module(Qualified, Module, Property),
    ( Property = base(Base), Module \== user -> '$set_base'(Module, Base) ; true ).

% These are not documented, but languages that are embedded in Prolog rely on them.
'$set_source_module'(Module) :- '$set_scope'(module, Module).
'$set_source_module'(Old, New) :- '$source_module'(Old), '$set_scope'(module, New).
'$current_source_module'(Module) :- '$source_module'(Module).
'$current_typein_module'(user).

'$declare_module'(Module, _Class, Base, _File, _Line, _Redefine) :-
    system:mark_module(Module, '$module'),
    ( atom(Base) -> '$set_base'(Module, Base) ; true ).
