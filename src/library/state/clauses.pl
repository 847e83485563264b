% The rest of the database, over the built-ins of src/load/: records, references, and which predicates exist.
:- module('$clauses',
          [ current_predicate/1, current_predicate/2, predicate_property/2, abolish/2, nth_clause/3,
            instance/2, recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, current_key/1
          ]).

:- iso(current_predicate/1).

:- meta_predicate((
    assert(:), asserta(:), assertz(:), assert(:, -), asserta(:, -), assertz(:, -), retract(:), retractall(:),
    abolish(:), clause(:, ?), clause(:, ?, ?), nth_clause(:, ?, ?), predicate_property(:, ?)
   )).

:- takes_module((current_predicate(:), current_predicate(?, :), abolish(:, +))).

%!  '$predicate_property'(+Head, ?Property) is nondet.
%   The properties that a layer gives a predicate, such as tabled. Head has its module, unless that is user.
:- multifile '$predicate_property'/2.

% '$record'(Key, Value): a compound key is kept as its most general term.
:- dynamic '$record'/2.

% The last clause of a predicate whose rules are written with =>.
'$no_matching_rule'(Goal) :-
    functor(Goal, Name, Arity),
    throw(error(existence_error(matching_rule, Goal), context(Name/Arity, _))).

abolish(Name, Arity) :- abolish(Name/Arity).

% As strip_module/3, but the module may be a variable.
in_some_module(Qualified, Module, Term) :-
    strip_module(Qualified, Outer, Inner),
    ( nonvar(Inner), Inner = Module0:Term0, var(Module0) -> Module = Module0, Term = Term0 ; Module = Outer, Term = Inner ).

%!  indicator_head(+Indicator, -Head) is det.
indicator_head(Indicator, Head) :-
    '$indicator'(Indicator, Name, Arity),
    functor(Head, Name, Arity).

% Predicates

current_predicate(Qualified) :-
    in_some_module(Qualified, Outer, Indicator),
    (   indicator_parts(Indicator, QualifiedName, Own, Extra),
        ( subsumes_term(_:_, QualifiedName) -> in_some_module(QualifiedName, Module, Name) ; Module = Outer, Name = QualifiedName ),
        ( var(Name) ; atom(Name) ),
        ( var(Own) ; integer(Own) )
    ->  true
    ;   type_error(predicate_indicator, Indicator)
    ),
    (   var(Own) -> program_predicate(Module, Name, Arity), Own is Arity - Extra, Own >= 0
    ;   Own < 0 -> domain_error(not_less_than_zero, Own)
    ;   Arity is Own + Extra,
        ( var(Name) -> program_predicate(Module, Name, Arity) ; is_current(Module, Name/Arity) )
    ).

indicator_parts(Name/Arity, Name, Arity, 0).
indicator_parts(Name//Arity, Name, Arity, 2).

current_predicate(Name, Qualified) :-
    in_some_module(Qualified, Module, Head),
    (   var(Head) -> program_predicate(Module, Name, Arity), functor(Head, Name, Arity)
    ;   must_be(callable, Head),
        functor(Head, Name, Arity),
        is_current(Module, Name/Arity)
    ).

is_current(Module, Indicator) :-
    modules_with(Indicator, Module),
    '$is_current'(Module:Indicator).

% An unbound module stands for each that has the predicate, or for user if none does.
modules_with(Name/Arity, Module) :-
    ( nonvar(Module) -> true ; program_predicate(Module, Name, Arity) *-> true ; Module = user ).

% Those that a module defines or imports, and of a given name also those that it takes from user.
program_predicate(Module, Name, Arity) :-
    '$predicates'(Module, Name, Newest),
    reverse(Newest, Own),
    (   member(Module:Name/Arity, Own)
    ;   atom(Name), atom(Module), Module \== user,
        program_predicate(user, Name, Arity),
        \+ memberchk(_:Name/Arity, Own)
    ).

% A predicate has this property even if it is not defined.
predicate_property(Qualified, Property) :-
    subsumes_term(implementation_module(_), Property),
    strip_module(Qualified, Module, Head),
    callable(Head), Head \= _:_, !,
    '$reads_program',
    (   '$predicate'(Module:Head, Origin, _, _)
    ->  ( Origin == program -> '$home_goal'(Module:Head, Goal), strip_module(Goal, Home, _) ; Home = system )
    ;   Home = Module
    ),
    Property = implementation_module(Home).
predicate_property(Qualified, Property) :-
    in_some_module(Qualified, Module, Head),
    (   var(Head)
    ->  ( Listed = Module ; ignore(Module = user), Module == user, Listed = system ),
        '$predicates'(Listed, _, Indicators),
        member(Listed:Name/Arity, Indicators),
        functor(Head, Name, Arity)
    ;   callable(Head),
        functor(Head, Name, Arity),
        modules_with(Name/Arity, Module)
    ),
    '$predicate'(Module:Head, Origin, Count, Declarations),
    ( nonvar(Property), keyed_property(Property) -> true ; '$reads_program' ),
    '$home_goal'(Module:Head, Home),
    findall(Each, has_property(Each, Home, Origin, Count, Declarations), Common),
    findall(Each, has_module_property(Each, Module, Home, Origin), Placing),
    append(Common, Placing, Properties),
    ( nonvar(Property) -> memberchk(Property, Properties) ; member(Property, Properties) ).

has_module_property(Property, Module, Home:Head, program) :-
    (   Property = implementation_module(Home)
    ;   Home \== Module, Property = imported_from(Home)
    ;   functor(Head, Name, Arity),
        '$export'(Home, Name/Arity),
        Property = exported
    ).

% What a predicate's own fingerprint covers. A table that sees any other is keyed by the whole program.
keyed_property(Property) :-
    functor(Property, Name, _),
    memberchk(Name, [ defined, visible, static, dynamic, built_in, system, interpreted, number_of_clauses,
                      meta_predicate, tabled ]).

% The library's clauses are hidden, so to a meta-interpreter all of it is built in.
has_property(defined, _, _, _, _).
has_property(visible, _, _, _, _).
has_property(static, _, _, _, Declarations) :- \+ memberchk(dynamic, Declarations).
has_property(Property, _, _, _, Declarations) :- member(Property, Declarations).
has_property(incremental, _, program, _, Declarations) :- memberchk(dynamic, Declarations).
has_property(Property, _, Origin, Count, _) :-
    (   memberchk(Origin, [core, library]) -> member(Property, [built_in, system])
    ;   member(Property, [interpreted, number_of_clauses(Count)])
    ).
has_property(Property, Head, _, _, _) :- '$predicate_property'(Head, Property).

% References

nth_clause(Qualified, Index, Reference) :-
    strip_module(Qualified, Named, Head),
    ( var(Reference) -> Module = Named, Known = Head ; clause(Module:Known, _, Reference) ),
    functor(Known, Name, Arity),
    functor(General, Name, Arity),
    findall(Each, clause(Module:General, _, Each), References),
    Head = General,
    (   var(Reference) -> nth1(Index, References, Reference)
    ;   once(nth1(Index, References, Reference))
    ).

instance(Reference, Term) :-
    must_be(nonvar, Reference),
    clause(Head, Body, Reference),
    ( Head = '$record'(_, Value) -> Term = Value ; Term = (Head :- Body) ).

% Records

recorda(Key, Value) :- recorda(Key, Value, _).
recordz(Key, Value) :- recordz(Key, Value, _).

recorda(Key, Value, Reference) :-
    record_key(Key, Kept),
    asserta('$record'(Kept, Value), Reference).

recordz(Key, Value, Reference) :-
    record_key(Key, Kept),
    assertz('$record'(Kept, Value), Reference).

recorded(Key, Value) :-
    ( var(Key) -> Kept = Key ; record_key(Key, Kept) ),
    '$record'(Kept, Value).

recorded(Key, Value, Reference) :-
    ( var(Key) -> Kept = Key ; record_key(Key, Kept) ),
    clause('$record'(Kept, Value), true, Reference).

current_key(Key) :- distinct(Key, '$record'(Key, _)).

record_key(Key, Kept) :-
    (   var(Key) -> instantiation_error(Key)
    ;   compound(Key) -> compound_name_arity(Key, Name, Arity), compound_name_arity(Kept, Name, Arity)
    ;   ( atom(Key) ; Key == [] ; integer(Key) ) -> Kept = Key
    ;   type_error(key, Key)
    ).
