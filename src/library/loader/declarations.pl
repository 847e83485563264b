% Declarations: the directives that say something about a program, and run none of it.
:- module('$declarations',
          [ (dynamic)/1, (dynamic)/2, (discontiguous)/1, (multifile)/1, (meta_predicate)/1, (thread_local)/1,
            style_check/1
          ]).

:- meta_predicate dynamic(:), dynamic(:, +), each_declared(1, +).
:- takes_module((discontiguous(:), multifile(:), meta_predicate(:), thread_local(:))).

%!  declaration_goal(+Directive, +Module, -Goal) is semidet.
%   Goal, which is the library's, carries out a declaration.
declaration_goal(module(Name, Exports), _, declare_module(Name, Exports)).
declaration_goal(module(Name, Exports, _), _, declare_module(Name, Exports)).
declaration_goal(include(File), _, include_file(File)).
declaration_goal(import(Imports), _, import_by_directive(Imports)).
declaration_goal(export(Items), _, export_by_directive(Items)).
declaration_goal(det(Items), Module, each_declared(system:declare_det, Module:Items)).
declaration_goal(module_transparent(Items), Module, each_declared('$declare_transparent', Module:Items)).
declaration_goal(set_module(base(Base)), Module, '$set_base'(Module, Base)) :- Module \== user.
declaration_goal(encoding(Encoding), _, must_be(atom, Encoding)).
declaration_goal(Directive, Module, Module:Directive) :- runs_no_program(Directive).
declaration_goal(Directive, Module, load_by_directive(Module, Directive)) :- directive_files(Directive, _).
declaration_goal(Directive, _, Goal) :-
    has_no_effect(Directive),
    ( unmet_wish(Directive, Reason) -> Goal = warn_of_no_effect("the directive ~q", [Directive], Reason) ; Goal = true ).

runs_no_program(dynamic(_)).
runs_no_program(dynamic(_, _)).
runs_no_program(thread_local(_)).
runs_no_program(discontiguous(_)).
runs_no_program(multifile(_)).
runs_no_program(meta_predicate(_)).
runs_no_program(initialization(_)).
runs_no_program(initialization(_, _)).
runs_no_program(op(_, _, _)).
runs_no_program(set_prolog_flag(_, _)).
runs_no_program(style_check(_)).

% These are about visibility, indexing, documentation and saved states.
has_no_effect(public(_)).
has_no_effect(local(_)).
has_no_effect(set_module(_)).
has_no_effect(require(_)).
has_no_effect(index(_)).
has_no_effect(index(_, _)).
has_no_effect(mode(_)).
has_no_effect(volatile(_)).
has_no_effect(noprofile(_)).
has_no_effect(non_terminal(_)).
has_no_effect(compiler_options(_)).
has_no_effect(suppl_table).
has_no_effect(edb(_)).
has_no_effect(parallel(_)).
has_no_effect(chr_module(_)).
has_no_effect(never_stored(_)).
has_no_effect(predicate_options(_, _, _)).
has_no_effect(redefine_system_predicate(_)).
has_no_effect(expects_dialect(_)).
has_no_effect(license(_)).
has_no_effect(license(_, _)).

% Those that could change an answer elsewhere.
unmet_wish(set_module(base(Base)), "user falls back on the library alone") :- \+ memberchk(Base, [user, system]).
unmet_wish(suppl_table, "use auto_table, or declare the tables").
unmet_wish(index(_, Kind), "clauses keep their order and their duplicates") :- Kind == trie.
unmet_wish(expects_dialect(Dialect), "syntax and libraries stay SWI-Prolog's") :- Dialect \== swi.
unmet_wish(compiler_options(Options), "there is no preprocessor") :- sub_var(xpp_on, Options).

dynamic(Predicates) :-
    declare_dynamic(Predicates, Tabled),
    ( Tabled == [] -> true ; table(Tabled) ).

dynamic(Predicates, Options) :-
    must_be(list, Options),
    findall(Property, ( member(Option, Options), Option =.. [Property, true] ), Properties),
    dynamic(Predicates as Properties).

%!  declare_dynamic(+Predicates, -Tabled) is det.
%   Tabled specifies the tables that their properties ask for. Most properties ask for nothing: tables follow every
%   change, and a session has one thread.
declare_dynamic(Predicates, Tabled) :-
    must_be(acyclic, Predicates),
    findall(Indicator as TableProperties,
            ( declared_item(Predicates, [], Indicator, Properties),
              declare(dynamic, Indicator),
              forall(member(Property, Properties), declare_property(Property, Indicator)),
              memberchk(tabled, Properties),
              include(is_table_property, Properties, TableProperties)
            ),
            Tabled).

declare_property(Property, Indicator) :-
    (   memberchk(Property, [multifile, discontiguous]) -> '$declare'(Property, Indicator)
    ;   Property == trie
    ->  warn_of_no_effect("~q as trie", [Indicator], "clauses keep their order and their duplicates")
    ;   true
    ).

is_table_property(Property) :-
    memberchk(Property, [subsumptive, variant, monotonic, subgoal_abstract(_), answer_abstract(_), max_answers(_)]).

thread_local(Predicates) :- dynamic(Predicates).
discontiguous(Predicates) :- each_declared(declare(discontiguous), Predicates).
multifile(Predicates) :- each_declared(declare(multifile), Predicates).
meta_predicate(Heads) :- each_declared('$declare_meta_predicate', Heads).

% The clauses of these hooks are kept elsewhere: see hook_head/3. Declaring one makes no module.
declare(Kind, Indicator) :-
    '$indicator'(Indicator, Name, Arity),
    (   memberchk(Name/Arity, [has_type/2, message/3, error_message/3]),
        sub_term(Qualified, Indicator),
        ( subsumes_term(error:_, Qualified) ; subsumes_term(prolog:_, Qualified) )
    ->  '$declare'(Kind, Name/Arity)
    ;   '$declare'(Kind, Indicator)
    ).

each_declared(Declare, Items) :-
    must_be(acyclic, Items),
    forall(declared_item(Items, Item), call(Declare, Item)).

declared_item(Items, Item) :- declared_item(Items, [], Item, _).

declared_item(Items, Outer, Item, Properties) :-
    (   var(Items) -> instantiation_error(Items)
    ;   Items == [] -> fail
    ;   ( Items = [First|Rest] ; Items = (First, Rest) )
    ->  ( declared_item(First, Outer, Item, Properties) ; declared_item(Rest, Outer, Item, Properties) )
    ;   Items = (Inner as Given)
    ->  findall(Property, declared_item(Given, Property), Listed, Outer),
        declared_item(Inner, Listed, Item, Properties)
    ;   Items = Module:Inner -> Item = Module:Plain, declared_item(Inner, Outer, Plain, Properties)
    ;   Item = Items,
        Properties = Outer
    ).

style_check(Change) :- var(Change), !, instantiation_error(Change).
style_check(+Style) :- !, set_style(Style, true).
style_check(-Style) :- !, set_style(Style, false).
style_check(Changes) :- is_list(Changes), !, maplist(style_check, Changes).
style_check(Change) :- domain_error(style_name, Change).

set_style(Style, Value) :-
    must_be(oneof([singleton, discontiguous, no_effect, var_branches, charset, atom]), Style),
    '$set_scope'(Style, Value).
