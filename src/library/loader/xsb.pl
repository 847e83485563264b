% XSB's modules. A .P source that exports something is a module, named after its file.
:- module('$xsb', []).

% '$dynamic_source'(Source) holds while load_dyn/1 reads it, and '$made_dynamic'(Source, Indicator) for what it has met.
:- dynamic '$dynamic_source'/1, '$made_dynamic'/2.

load_as_dynamic(File) :-
    must_be(ground, File),
    ( locate(File, source(Source)) -> true ; refuse_missing(File) ),
    setup_call_cleanup(assertz('$dynamic_source'(Source)), consult(user:File),
                       ( retractall('$dynamic_source'(Source)), retractall('$made_dynamic'(Source, _)) )).

% The first clause of a predicate takes the place of those that it had, unless it is multifile.
make_dynamic(Term, Module, Source) :-
    ( Term = (Head :- _) -> true ; Head = Term ),
    strip_module(Module:Head, Owner, Plain),
    functor(Plain, Name, Arity),
    (   ( Term = (:- _) ; '$made_dynamic'(Source, Owner:Name/Arity) ) -> true
    ;   assertz('$made_dynamic'(Source, Owner:Name/Arity)),
        dynamic(Owner:Name/Arity as discontiguous),
        functor(General, Name, Arity),
        ( predicate_property(Owner:General, multifile) -> true ; retractall(Owner:General) )
    ).

% The declarations of a .P source may be in a .H source beside it.
'$include_header'(Source) :-
    file_name_extension(Path, 'P', Source),
    file_name_extension(Path, 'H', Header),
    source_file(Header),
    '$source_module'(Module),
    '$read_source'(Header, include, Module).

% There a bare name, as in [basics], may mean a library.
xsb_library(File, Library) :-
    atom(File),
    '$load_context'(_, Source, _, _),
    file_name_extension(_, 'P', Source),
    find_library(File, Library).

export_by_directive(Items) :-
    '$load_context'(_, Source, Outer, _),
    (   file_name_extension(Path, 'P', Source), \+ '$module'(_, Source)
    ->  file_base_name(Path, Module),
        declare_module(Module, []),
        mark_module(Module, '$xsb_module')
    ;   Module = Outer
    ),
    export(Module:Items).

% '$from_usermod'(Indicator) goes with its source.
:- dynamic '$from_usermod'/1.

% What one module imports from usermod, another may fill after declaring it dynamic. That declaration is then user's.
'$after_load'(_, _) :-
    '$from_usermod'(Indicator),
    indicator_head(Indicator, Head),
    '$module'(Module, _),
    '$predicate'(Module:'$xsb_module', _, _, _),
    '$home_goal'(Module:Head, Module:_),
    '$predicate'(Module:Head, program, 0, Declarations),
    memberchk(dynamic, Declarations),
    \+ '$export'(Module, Indicator),
    abolish(Module:Indicator),
    dynamic(user:Indicator),
    fail.

% Its libraries are cut otherwise than ours, so any name will do for predicates that exist.
import_by_directive(Imports) :- var(Imports), !, instantiation_error(Imports).
import_by_directive(from(Predicates, Name)) :- !,
    must_be(ground, Name),
    '$source_module'(Into),
    findall(Item, declared_item(Predicates, Item), Items),
    (   Name == usermod -> forall(member(Item, Items), assertz('$from_usermod'(Item)))
    ;   locate(Name, source(Source))
    ->  use_module(user:Name, []),
        ( '$module'(Module, Source) -> import_from(Module, Items, Into, _) ; true )
    ;   find_library(Name, _) -> use_module(Into:library(Name), Items)
    ;   forall(member(Indicator, Items), is_available(Indicator)) -> true
    ;   existence_error(source_sink, library(Name))
    ).
import_by_directive(Exported) :-
    '$source_module'(Into),
    import_item(Into, Exported).

is_available(Indicator) :-
    ( indicator_head(Indicator, Head), '$predicate'(Head, _, _, _) -> true ; '$on_demand_export'(Indicator) ).
