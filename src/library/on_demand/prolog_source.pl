% What a program may ask or say about its own sources and clauses.
:- module('library(prolog_source)',
          [ source_file/2, exists_source/2, expand_file_search_path/2, clause_property/2, rule/2, rule/3,
            expand_term/4, expand_goal/4, dcg_translate_rule/4, var_property/2,
            transaction_updates/1, compile/1, no_style_check/1, '$style_check'/2
          ]).

:- meta_predicate source_file(:, ?), rule(:, -), rule(:, -, -), compile(:).

source_file(Head, Source) :-
    predicate_property(Head, interpreted),
    \+ predicate_property(Head, imported_from(_)),
    once(( nth_clause(Head, _, Reference), clause_property(Reference, source(First)) )),
    Source = First.

exists_source(File, Found) :- system:locate(File, Located), !, arg(1, Located, Found).

expand_file_search_path(File, Path) :-
    system:unaliased(File, [], Segments),
    atomic_list_concat(Segments, /, Path).

clause_property(Reference, Property) :-
    (   '$clause_source'(Reference, Source)
    ->  clause(Qualified, Body, Reference),
        strip_module(user:Qualified, Module, Head),
        functor(Head, Name, Arity),
        (   Source \== [], member(Property, [file(Source), source(Source)])
        ;   Body == true, Property = fact
        ;   member(Property, [module(Module), predicate(Module:Name/Arity)])
        )
    ;   Property = erased
    ).

rule(Head, Rule) :- rule(Head, Rule, _).

rule(Qualified, Rule, Reference) :-
    strip_module(Qualified, Module, Pattern),
    functor(Pattern, Name, Arity),
    functor(Head, Name, Arity),
    clause(Module:Head, Body, Reference),
    ( Body == true -> Rule = Head ; Rule = (Head :- Body) ).

% No positions are kept.
expand_term(Term, _, Expanded, _) :- expand_term(Term, Expanded).
expand_goal(Goal, _, Expanded, _) :- expand_goal(Goal, Expanded).
dcg_translate_rule(Rule, _, Clause, _) :- dcg_translate_rule(Rule, Clause).

% A variable is never known to be fresh, which is always safe.
var_property(Variable, Property) :-
    must_be(var, Variable),
    (   Property = fresh(false)
    ;   prolog_load_context(variable_names, Names),
        member(Name = Other, Names),
        Other == Variable,
        Property = name(Name)
    ).

transaction_updates(Updates) :-
    '$transaction_updates'(Dated),
    keysort(Dated, Sorted),
    pairs_values(Sorted, Updates).

% From Quintus Prolog.
compile(Files) :- consult(Files).

no_style_check(all) :- !, style_check([-singleton, -discontiguous]).
no_style_check(single_var) :- !, style_check(-singleton).
no_style_check(multiple) :- !.
no_style_check(Style) :- style_check(-Style).

% Libraries save and restore the checks with this. They end with the source here, and only decide on warnings.
'$style_check'(Old, _) :- ignore(Old = 0).
