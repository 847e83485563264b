% The directives table, table_chr and auto_table.
%
% Each becomes facts '$table_declaration'(Name/Arity, Declaration), which belong to their source like any
% other clause. Outside user, the name and the hooks have their module in front.
% table/declaration_term.h describes a declaration.
:- module(table_declarations, [(table)/1, untable/1]).

:- takes_module((table(:), untable(:))).

:- dynamic '$table_declaration'/2, '$auto_table'/1.

%!  '$library_table'(?Indicator, ?Parts)
%   The library's own tabled predicates, each with the parts of its declaration.
:- multifile '$library_table'/2.

'$expand_source_term'((:- Directive), Source, Clauses) :-
    nonvar(Directive),
    '$source_module'(Module),
    (   Module \== user, Directive =.. [Name, Specification], Name \== compiler_options
    ->  Placed =.. [Name, Module:Specification]
    ;   Placed = Directive
    ),
    table_directive(Placed, Source, Declared),
    exclude(yields_to_subsumptive(Source), Declared, Clauses).

% XSB's programs declare a table, and separately that it is subsumptive. The plain declaration then goes.
yields_to_subsumptive(Source, New) :-
    New = '$table_declaration'(Indicator, _),
    Old = '$table_declaration'(Indicator, _),
    clause(Old, true, Reference),
    Old \== New,
    '$clause_source'(Reference, Source),
    (   catch(make_subsumptive(Old, New), error(_, _), fail) -> erase(Reference), fail
    ;   catch(make_subsumptive(New, Old), error(_, _), fail)
    ).

table_directive(table(Specification), _, Clauses) :-
    table_clauses(Specification, Clauses, []).
table_directive(table_chr(Specification), _, Clauses) :-
    table_chr_clauses(Specification, [], Clauses, []).
table_directive(chr_table(Specification), _, Clauses) :-
    table_chr_clauses(Specification, [], Clauses, []).
table_directive(auto_table, Source, ['$auto_table'(Source)]).
table_directive(table_all, Source, ['$auto_table'(Source)]).
table_directive(use_incremental_dynamic(Specification), _, [(:- dynamic(Specification))]).
table_directive(use_subsumptive_tabling(Specification), _, Clauses) :-
    table_clauses(Specification as subsumptive, Clauses, []).
table_directive(use_variant_tabling(Specification), _, Clauses) :-
    table_clauses(Specification as variant, Clauses, []).
table_directive(Directive, _, Clauses) :-
    Directive =.. [Name, Specification],
    memberchk(Name, [ use_incremental_tabling, use_opaque_tabling ]),
    table_clauses(Specification, Clauses, []).
table_directive(compiler_options(Options), Source, [(:- compiler_options(Others)), '$auto_table'(Source)]) :-
    is_list(Options),
    selectchk(auto_table, Options, Others).
table_directive(dynamic(Specification), _, Clauses) :-
    acyclic_term(Specification),
    once(( declared_item(Specification, [], _, Properties), memberchk(tabled, Properties) )),
    declare_dynamic(Specification, Tabled),
    table_clauses(Tabled, Clauses, []).

table(Specification) :-
    table_clauses(Specification, Clauses, []),
    forall(member(Clause, Clauses), assertz(Clause)),
    install_tables.

untable(Specification) :-
    table_clauses(Specification, Clauses, []),
    forall(member('$table_declaration'(Indicator, _), Clauses), retractall('$table_declaration'(Indicator, _))),
    install_tables.

install_tables :-
    (   ( flagged_declarations(Declarations) -> '$install_tables'(Declarations) ; '$install_tables' )
    ->  true
    ;   throw(error(permission_error(declare, table, during_evaluation), _))
    ).

table_clauses(Specification, _, _) :-
    var(Specification), !,
    instantiation_error(Specification).
table_clauses([], Clauses, Clauses) :- !.
table_clauses([First|Rest], Clauses, Tail) :- !,
    table_clauses((First, Rest), Clauses, Tail).
table_clauses((First, Rest), Clauses, Tail) :- !,
    table_clauses(First, Clauses, Middle),
    table_clauses(Rest, Middle, Tail).
table_clauses(Module:Specification, Clauses, Tail) :- !,
    must_be(atom, Module),
    table_clauses_in(Module, Specification, Clauses, Tail).
table_clauses(Indicator, Clauses, Tail) :-
    ( subsumes_term((_:_)/_, Indicator) ; subsumes_term((_:_)//_, Indicator) ), !,
    Indicator =.. [Slash, Module:Name, Arity],
    Plain =.. [Slash, Name, Arity],
    table_clauses(Module:Plain, Clauses, Tail).
table_clauses(Specification as Properties, Clauses, Tail) :- !,
    table_clauses(Specification, Plain, []),
    findall(Property, listed_property(Properties, Property), Listed),
    foldl(apply_table_property, Listed, Plain, Declared),
    append(Declared, Tail, Clauses).
table_clauses(Specification, [Clause|Tail], Tail) :-
    tabled_head(Specification, Name, Arity, Given),
    maplist(table_mode, Given, Modes),
    mode_compaction(Modes, Specification, Compaction),
    (   Compaction == constrained -> Abstraction = domains ; Abstraction = full ),
    '$declaration'([modes-Modes, compaction-Compaction, call_abstraction-Abstraction], Declaration),
    Plain = '$table_declaration'(Name/Arity, Declaration),
    (   '$get_prolog_flag'(table_subsumptive, true) -> make_subsumptive(Plain, Clause) ; Clause = Plain ).

% Properties are applied last, since some of them need the module.
table_clauses_in(Module, Specification, Clauses, Tail) :-
    findall(Clause,
            ( declared_item(Module:Specification, [], Qualified, Properties),
              strip_module(Qualified, Owner, Item),
              table_clauses(Item, Plain, []),
              maplist(declaration_in_module(Owner), Plain, Placed),
              foldl(apply_table_property, Properties, Placed, Declared),
              member(Clause, Declared)
            ),
            Clauses, Tail).

declaration_in_module(Module, '$table_declaration'(Name/Arity, Plain), '$table_declaration'(Placed/Arity, Declaration)) :-
    (   atom(Name), Module \== user
    ->  Placed = Module:Name,
        mapsubterms(hook_in_module(Module), Plain, Declaration)
    ;   Placed = Name,
        Declaration = Plain
    ).

hook_in_module(Module, Option, Placed) :-
    Option =.. [Kind, Hook],
    memberchk(Kind, [lattice, po, hook, combination]),
    (   Hook == sort -> Placed = Option
    ;   '$qualify'(Module, Hook, Qualified),
        Placed =.. [Kind, Qualified]
    ).

tabled_head(Specification, Name, Arity, Modes) :-
    (   indicator_parts(Specification, Name, Arity)
    ->  length(Modes, Arity)
    ;   must_be(callable, Specification),
        Specification =.. [Name|Modes],
        length(Modes, Arity)
    ),
    (   '$is_protected'(Name/Arity) -> permission_error(table, static_procedure, Name/Arity) ; true ).

indicator_parts(Qualified/Arity, Name, Arity) :-
    indicator_name(Qualified, Name),
    must_be(nonneg, Arity).
indicator_parts(Qualified//Visible, Name, Arity) :-
    indicator_name(Qualified, Name),
    must_be(nonneg, Visible),
    Arity is Visible + 2.

indicator_name(Qualified, Name) :-
    (   nonvar(Qualified), Qualified = _:Inner -> Name = Inner ; Name = Qualified ),
    must_be(atom, Name).

listed_property(Properties, Property) :-
    must_be(nonvar, Properties),
    (   ( Properties = (First, Rest) ; Properties = [First|Rest] )
    ->  ( listed_property(First, Property) ; listed_property(Rest, Property) )
    ;   Properties \== [],
        Property = Properties
    ).

% Every table follows changes and is exact, so most properties ask for nothing more.
apply_table_property(Property, Given, Declared) :-
    (   Property = subgoal_abstract(Depth)
    ->  must_be(nonneg, Depth),
        maplist(limit_call_depth(Depth), Given, Declared)
    ;   memberchk(Property, [subsumptive, compl_subsumptive])
    ->  maplist(make_subsumptive, Given, Declared)
    ;   Property == monotonic -> maplist(make_monotonic, Given, Declared)
    ;   Property == variant -> maplist(make_variant, Given, Declared)
    ;   option_restraint(Property, _) -> maplist(add_restraint(Property), Given, Declared)
    ;   memberchk(Property, [dynamic, dyn])
    ->  forall(member('$table_declaration'(Indicator, _), Given), dynamic(Indicator)),
        Declared = Given
    ;   memberchk(Property, [ incremental, opaque, lazy, shared, private, intern, tshared ])
    ->  Declared = Given
    ;   domain_error(table_property, Property)
    ).

% Each call of a moded table keeps its own, since `first` and `last` depend on the order of evaluation.
make_subsumptive('$table_declaration'(Indicator, Given), '$table_declaration'(Indicator, Declared)) :-
    (   '$declared_compaction'(Given, constrained) -> add_table_property(subsumptive, Given, Declared)
    ;   Declared = Given
    ).

make_monotonic('$table_declaration'(Indicator, Given), '$table_declaration'(Indicator, Declared)) :-
    add_table_property(monotonic, Given, Declared).

make_variant('$table_declaration'(Indicator, Given), '$table_declaration'(Indicator, Declared)) :-
    '$declared_properties'(Given, Old),
    ord_del_element(Old, subsumptive, New),
    '$declaration_with'(properties-New, Given, Declared).

add_table_property(Property, Given, Declared) :-
    '$declared_properties'(Given, Old),
    ord_add_element(Old, Property, New),
    '$declaration_with'(properties-New, Given, Declared).

limit_call_depth(Depth, '$table_declaration'(Name/Arity, Given), '$table_declaration'(Name/Arity, Limited)) :-
    (   '$declared_call_abstraction'(Given, domains)
    ->  '$declaration_with'(call_abstraction-depth(Depth, Name), Given, Limited)
    ;   throw(error(domain_error(table_property, subgoal_abstract(Depth)),
                    context(_, 'it can be given once, and only to a table without modes')))
    ).

table_mode(Given, Mode) :-
    (   var(Given) -> Mode = index
    ;   spelled_mode(Given, Mode) -> true
    ;   domain_error(table_mode, Given)
    ).

spelled_mode(index, index).
spelled_mode(+, index).
spelled_mode(^, index).
spelled_mode(-, first).
spelled_mode(first, first).
spelled_mode(last, last).
spelled_mode(min, min).
spelled_mode(max, max).
spelled_mode(sum, sum).
spelled_mode(lattice(Given), lattice(Join)) :- mode_hook(Given, 3, Join).
spelled_mode(po(Given), po(Order)) :- mode_hook(Given, 2, Order).
spelled_mode(Name/3, lattice(Join)) :- mode_hook(Name/3, 3, Join).
spelled_mode(Name/3-_, lattice(Join)) :- mode_hook(Name/3, 3, Join).
spelled_mode(Name/2, po(Order)) :- mode_hook(Name/2, 2, Order).

% A mode names its predicate as Name, Name/Arity or a most general head.
mode_hook(Given, Arity, Hook) :-
    (   compound(Given), functor(Given, Name, Arity), functor(General, Name, Arity), Given =@= General
    ->  Hook = Name
    ;   table_hook(Given, Arity, Hook)
    ).

table_hook(Given, Arity, Hook) :-
    must_be(callable, Given),
    (   Given = Module:Inner
    ->  table_hook(Inner, Arity, Plain),
        ( '$library_module'(Module) -> Hook = Plain ; without_default_module(Module:Plain, Hook) )
    ;   Given = Name/Stated
    ->  (   Stated == Arity -> indicator_name(Name, Hook)
        ;   domain_error(predicate_of_arity(Arity), Given)
        )
    ;   must_be(ground, Given),
        Hook = Given
    ).

mode_compaction(Modes, Specification, Compaction) :-
    exclude(==(index), Modes, Aggregates),
    (   Aggregates == [] -> Compaction = constrained
    ;   \+ memberchk(po(_), Aggregates) -> Compaction = moded
    ;   forall(member(Mode, Aggregates), Mode = po(_)) -> Compaction = ordered
    ;   throw(error(domain_error(table_modes, Specification), context(_, 'po cannot be mixed with other modes')))
    ).

table_chr_clauses(Specification, _, _, _) :-
    var(Specification), !,
    instantiation_error(Specification).
table_chr_clauses(with(Specification, Options), _, Clauses, Tail) :- !,
    must_be(list, Options),
    table_chr_clauses(Specification, Options, Clauses, Tail).
table_chr_clauses(Module:Specification, Options, Clauses, Tail) :- !,
    table_chr_clauses(Specification, Options, Plain, []),
    maplist(declaration_in_module(Module), Plain, Placed),
    append(Placed, Tail, Clauses).
table_chr_clauses((First, Rest), Options, Clauses, Tail) :- !,
    table_chr_clauses(First, Options, Clauses, Middle),
    table_chr_clauses(Rest, Options, Middle, Tail).
table_chr_clauses(Specification, Options, ['$table_declaration'(Name/Arity, Declaration)|Tail], Tail) :-
    tabled_head(Specification, Name, Arity, Given),
    maplist(table_chr_mode, Given, Modes),
    maplist(table_chr_option, Options, Settings),
    table_setting(encoding, Settings, suspension, Encoding),
    table_setting(projection, Settings, none, Projection),
    table_setting(canonical_form, Settings, none, CanonicalForm),
    table_setting(subsumption, Settings, subsumption, Subsumption),
    table_setting(answer_combination, Settings, Subsumption, Compaction),
    table_setting(call_abstraction, Settings, full, Abstraction),
    '$declaration'([ modes-Modes, encoding-Encoding, projection-Projection, canonical_form-CanonicalForm,
                     compaction-Compaction, call_abstraction-Abstraction ], Declaration).

table_chr_mode(Given, Mode) :-
    (   var(Given) -> Mode = index
    ;   Given == chr -> Mode = chr
    ;   throw(error(domain_error(table_chr_argument, Given), context(_, 'an argument is _ or chr')))
    ).

table_chr_option(Option, Name-Value) :-
    must_be(ground, Option),
    (   Option =.. [Name, Given], table_chr_value(Name, Given, Value) -> true
    ;   throw(error(domain_error(table_chr_option, Option),
                    context(_, 'the options are encoding(suspension or goal), projection(P), canonical_form(P), \c
                                subsumption(true or false), answer_combination(P) and \c
                                call_abstraction(full, project or P)')))
    ).

table_chr_value(encoding, suspension, suspension).
table_chr_value(encoding, goal, goal).
table_chr_value(projection, Given, hook(Hook)) :- table_hook(Given, 1, Hook).
table_chr_value(canonical_form, Given, hook(Hook)) :- table_hook(Given, 2, Hook).
table_chr_value(subsumption, true, subsumption).
table_chr_value(subsumption, false, variants).
table_chr_value(answer_combination, Given, combination(Hook)) :- table_hook(Given, 3, Hook).
table_chr_value(call_abstraction, full, full).
table_chr_value(call_abstraction, project, project).
table_chr_value(call_abstraction, Given, hook(Hook)) :- table_hook(Given, 3, Hook).

table_setting(Name, Settings, Default, Value) :-
    findall(Given, member(Name-Given, Settings), All),
    sort(All, Distinct),
    (   Distinct = [] -> Value = Default
    ;   Distinct = [Value] -> true
    ;   throw(error(domain_error(table_chr_option, Name), context(_, 'it is given twice, with different values')))
    ).

'$predicate_property'(Head, Property) :-
    strip_module(Head, Module, Plain),
    functor(Plain, Name, Arity),
    in_module(Module, Name, Placed),
    once('$table_declaration'(Placed/Arity, Declaration)),
    '$declared_properties'(Declaration, Declared),
    ( Property = tabled ; Property = incremental ; Property = monotonic, memberchk(monotonic, Declared) ).

'$after_load'(Stage, Problem) :-
    install_tables,
    Stage == end,
    forall('$auto_table'(Source), table_automatically(Source)),
    '$abolish_tainted_tables',
    table_problem(Problem).

table_problem(problem(error, '$table_declaration'(Indicator, Declaration), Message)) :-
    '$table_declaration'(Indicator, Declaration),
    (   '$table_declaration'(Indicator, First)
    ->  true
    ),
    (   First \== Declaration
    ->  format(string(Message), "~q is already tabled in another way", [Indicator])
    ;   declared_hook(Declaration, Option, Hook, Extra),
        hook_indicator(Hook, Extra, Missing),
        \+ '$is_defined'(Missing),
        format(string(Message), "the ~w hook of ~q is ~q, which is not defined", [Option, Indicator, Missing])
    ).

declared_hook(Declaration, lattice, Hook, 3) :- '$declared_modes'(Declaration, Modes), member(lattice(Hook), Modes).
declared_hook(Declaration, po, Hook, 2) :- '$declared_modes'(Declaration, Modes), member(po(Hook), Modes).
declared_hook(Declaration, projection, Hook, 1) :- '$declared_projection'(Declaration, hook(Hook)).
declared_hook(Declaration, canonical_form, Hook, 2) :- '$declared_canonical_form'(Declaration, hook(Hook)).
declared_hook(Declaration, answer_combination, Hook, 3) :- '$declared_compaction'(Declaration, combination(Hook)).
declared_hook(Declaration, call_abstraction, Hook, 3) :- '$declared_call_abstraction'(Declaration, hook(Hook)).
