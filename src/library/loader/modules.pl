% Modules: declaring them, and what they export and import. compile/database.h says what a name means in one.
:- module('$modules',
          [ (import)/1, (export)/1, current_module/1, module_property/2, context_module/1, strip_module/3
          ]).

:- takes_module((import(:), export(:), context_module(:), strip_module(:, -, -))).

% '$module'(Module, Source) and '$export'(Module, Item) go with their source. An item is Name/Arity or op/3.
:- dynamic '$module'/2, '$export'/2.

strip_module(Qualified, Module, Term) :-
    without_module(Qualified, user, 0, Module, Term).

% Only a long chain of modules is checked for a cycle, since the term itself may be large or cyclic.
without_module(Qualified, Outer, Count, Module, Term) :-
    (   nonvar(Qualified), Qualified = Inner:Rest, atom(Inner)
    ->  ( Count =:= 100 -> must_be(acyclic, Qualified) ; true ),
        Next is Count + 1,
        without_module(Rest, Inner, Next, Module, Term)
    ;   Module = Outer,
        Term = Qualified
    ).

%!  in_module(+Module, ?Term, -Qualified) is det.
%   As the layers keep a name or a goal: with its module, unless that is user.
in_module(Module, Term, Qualified) :- ( Module == user -> Qualified = Term ; Qualified = Module:Term ).

without_default_module(Qualified, Term) :-
    strip_module(Qualified, Module, Plain),
    ( Module == system -> Term = Plain ; in_module(Module, Plain, Term) ).

%!  home_indicator(+Head, -Indicator) is det.
%   That of the predicate which Head calls, in the form of in_module/3.
home_indicator(Head, Indicator) :-
    '$home_goal'(Head, Home),
    strip_module(Home, Module, Plain),
    functor(Plain, Name, Arity),
    in_module(Module, Name/Arity, Indicator).

context_module(Qualified) :- strip_module(Qualified, Module, Module).

current_module(Module) :-
    ( nonvar(Module) -> must_be(atom, Module) ; true ),
    findall(Each, ( member(Each, [user, system]) ; '$predicates'(_, _, Listed), member(Each:_, Listed) ), Used),
    findall(Each, '$module'(Each, _), Found, Used),
    sort(Found, Modules),
    member(Module, Modules).

module_property(Module, Property) :-
    current_module(Module),
    (   Property = class(Class), ( Module == system -> Class = system ; Class = user )
    ;   Property = file(Source), once('$module'(Module, Source))
    ;   Property = exports(Indicators), findall(Name/Arity, '$export'(Module, Name/Arity), Indicators)
    ;   Property = exported_operators(Operators),
        findall(op(Priority, Type, Name), '$export'(Module, op(Priority, Type, Name)), Operators)
    ).

% Exports

declare_module(Name, Exports) :-
    must_be(atom, Name),
    must_be(list, Exports),
    '$set_scope'(declared_module, Name),
    '$load_context'(_, Source, Module, _),
    (   Module == user -> true
    ;   mark_module(Module, '$module'),
        (   '$on_demand_module'(Module) -> '$set_base'(Module, system)
        ;   '$is_main_source' -> mark_module(Module, '$main_module')
        ;   true
        )
    ),
    assertz('$module'(Module, Source)),
    export(Module:Exports).

% compile/database.h says what each marker means.
mark_module(Module, Marker) :- '$declare'(discontiguous, Module:Marker/0).

export(Items) :- each_declared(export_item, Items).

export_item(Qualified) :-
    strip_module(Qualified, Module, Given),
    (   Given = op(Priority, Type, Names)
    ->  op(Priority, Type, Module:Names),
        forall(( Names = [_|_] -> member(Name, Names) ; Name = Names ), add_export(Module, op(Priority, Type, Name)))
    ;   '$indicator'(Given, Name, Arity),
        add_export(Module, Name/Arity)
    ).

add_export(Module, Item) :- ( '$export'(Module, Item) -> true ; assertz('$export'(Module, Item)) ).

% Imports

import(Qualified) :-
    must_be(nonvar, Qualified),
    ( Qualified = Into:Exported, subsumes_term(_:_, Exported) -> true ; Into = user, Exported = Qualified ),
    import_item(Into, Exported).

%!  import_from(+Module, +Wanted, +Into, -Items) is det.
%   Wanted is all, a list or except(List). Items are what Into has gained, under their names there.
import_from(Module, Wanted, Into, Items) :-
    findall(Item, '$export'(Module, Item), Exports),
    chosen_imports(Wanted, Exports, Chosen),
    maplist(import_chosen(Module, Into), Chosen, Items).

% A list may name what is not exported, and may have patterns for operators.
chosen_imports(Wanted, Exports, Chosen) :-
    (   Wanted == all -> Chosen = Exports
    ;   subsumes_term(except(_), Wanted)
    ->  Wanted = except(Exceptions),
        must_be(list, Exceptions),
        maplist(plain_import, Exceptions, Plain),
        findall(Item, ( member(Export, Exports), unless_excepted(Plain, Export, Item) ), Chosen)
    ;   must_be(list, Wanted),
        maplist(plain_import, Wanted, Plain),
        findall(Item, ( member(Item, Plain), ( ground(Item) -> true ; member(Item, Exports) ) ), Chosen)
    ).

plain_import(Given, Item) :-
    must_be(nonvar, Given),
    (   Given = op(_, _, _) -> Item = Given
    ;   Given = (Indicator as Alias) -> must_be(atom, Alias), Item = (Plain as Alias), plain_import(Indicator, Plain)
    ;   '$indicator'(Given, Name, Arity),
        Item = Name/Arity
    ).

unless_excepted(Exceptions, Export, Item) :-
    (   memberchk(Export as Alias, Exceptions) -> Item = (Export as Alias)
    ;   \+ memberchk(Export, Exceptions),
        Item = Export
    ).

import_chosen(Module, Into, Chosen, Item) :-
    (   Chosen = op(Priority, Type, Name) -> op(Priority, Type, Into:Name), Item = Chosen
    ;   Chosen = (Name/Arity as Alias)
    ->  Item = Alias/Arity,
        ( Alias == Name -> import_item(Into, Module:Item) ; import_renamed(Module, Name/Arity, Into, Alias) )
    ;   import_item(Into, Module:Chosen),
        Item = Chosen
    ).

import_item(Into, Exported) :-
    (   Exported = system:Indicator, \+ ( indicator_head(Indicator, Head), '$predicate'(system:Head, _, _, _) )
    ->  true
    ;   Exported = system:_, Into == user -> true
    ;   '$import'(Into, Exported, Rival),
        (   Rival == [] -> true
        ;   brief_text("~q is not imported, since ~q already has one from ~q", [Exported, Into, Rival], Message),
            warn_here(Message)
        )
    ).

import_renamed(Module, Indicator, Into, Alias) :-
    indicator_head(Indicator, Head),
    Head =.. [_|Arguments],
    Renamed =.. [Alias|Arguments],
    (   catch(clause(Into:Renamed, Module:Head), error(_, _), fail) -> true
    ;   '$load_context'(_, _, _, _) -> '$add_clause'(Into:(Renamed :- Module:Head), text)
    ;   assertz(Into:(Renamed :- Module:Head))
    ),
    (   ( Module \== system ; Into \== user ), goal_argument_uses(Module, Head, Uses)
    ->  Declared =.. [Alias|Uses],
        meta_predicate(Into:Declared)
    ;   true
    ).
