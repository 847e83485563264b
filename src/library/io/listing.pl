% Printing clauses as program text, laid out as SWI-Prolog does.
:- module(listing, [listing/0, listing/1, portray_clause/1, portray_clause/2]).

:- takes_module(listing(:)).

listing :- forall(( program_predicate(Module, Name, Arity), own_head(Module:Name/Arity, Head) ), list_head(Head)).

own_head(Module:Indicator, Module:Head) :-
    indicator_head(Indicator, Head),
    \+ predicate_property(Module:Head, imported_from(_)).

listing(Qualified) :-
    in_some_module(Qualified, Module, Wanted),
    (   is_list(Wanted) -> forall(member(Each, Wanted), listing(Module:Each))
    ;   ( listed_heads(Wanted, Module, Heads), Heads \== [] ; listed_heads(Wanted, _, Heads), Heads \== [] )
    ->  maplist(list_head, Heads)
    ;   existence_error(procedure, Wanted)
    ).

% A name, an indicator whose arity may be unbound, or a head that the clauses must unify with.
listed_heads(Wanted, Module, Heads) :-
    (   var(Wanted), Module == user -> instantiation_error(Wanted)
    ;   var(Wanted) -> findall(Head, ( program_predicate(Module, Name, Arity), own_head(Module:Name/Arity, Head) ), Heads)
    ;   atom(Wanted) -> listed_heads(Wanted/_, Module, Heads)
    ;   indicator_parts(Wanted, _, _, _)
    ->  findall(Home, ( current_predicate(Module:Wanted), indicator_head(Wanted, Head), '$home_goal'(Module:Head, Home) ), Found),
        map_list_to_pairs(home_indicator, Found, Keyed),
        sort(1, @<, Keyed, Sorted),
        pairs_values(Sorted, Heads)
    ;   findall(Module:Wanted, current_predicate(_, Module:Wanted), Heads)
    ).

list_head(Qualified) :-
    '$home_goal'(Qualified, Home),
    home_indicator(Home, Indicator),
    findall(Declaration, listed_declaration(Home, Indicator, Declaration), Declarations),
    forall(member(Kind-Subject, Declarations), format(":- ~w ~q.~n", [Kind, Subject])),
    ( Declarations == [] -> true ; nl ),
    forall(( clause(Home, Body), as_written(Home, Body, Clause), copy_term_nat(Clause, Copy) ), write_clause(Copy)),
    nl.

listed_declaration(_, Indicator, Directive) :- table_directive_for(Indicator, Directive).
listed_declaration(Head, Indicator, Kind-Indicator) :-
    member(Kind, [dynamic, multifile]),
    predicate_property(Head, Kind).
listed_declaration(Head, _, (meta_predicate)-Declared) :-
    predicate_property(Head, meta_predicate(Uses)),
    strip_module(Head, Module, _),
    in_module(Module, Uses, Declared).

% Undoes the translation of a rule written with =>.
as_written(_, '$no_matching_rule'(_), _) :- !, fail.
as_written(Head, ('$match'(Argument, Pattern), Rest), (Left => Body)) :- !,
    matching_rule_parts(('$match'(Argument, Pattern), Rest), Head, Left, Body).
as_written(Head, Body, (Head :- Body)).

matching_rule_parts(('$match'(Pattern, Pattern), Rest), Head, Left, Body) :- !,
    matching_rule_parts(Rest, Head, Left, Body).
matching_rule_parts((!, Body), Head, Head, Body) :- !.
matching_rule_parts((Guard, !, Body), Head, (Head, Guard), Body).

portray_clause(Stream, Clause) :-
    with_output_to(string(Text), portray_clause(Clause)),
    write(Stream, Text).

portray_clause(Clause) :-
    copy_term_nat(Clause, Copy),
    ( acyclic_term(Copy) -> mapsubterms(numbered_as_named, Copy, Named) ; Named = Copy ),
    write_clause(Named).

numbered_as_named('$VAR'(Number), Variable) :-
    (   is_of_type(nonneg, Number) -> letter_listed_variable(Variable, Number, _)
    ;   atom(Number), atom_codes(Number, Codes), phrase(system:prolog_var_name(_), Codes), name_listed_variable(Number, Variable)
    ).

write_clause(Copy) :-
    with_output_to(string(Text), \+ \+ ( name_listed_variables(Copy), lay_out_clause(Copy) )),
    (   sub_atom(Text, _, 1, 0, Last), sub_atom('#$&*+-./:<=>?@^~\\', _, 1, _, Last) -> Stop = ' .'
    ;   Stop = '.'
    ),
    format("~w~w~n", [Text, Stop]).

% Each variable carries its name as an attribute, so listing/1 leaves the program's own '$VAR' terms as they are.
name_listed_variables(Term) :-
    term_variables(Term, Variables),
    ( acyclic_term(Term) -> term_singletons(Term, Singletons) ; Singletons = [] ),
    exclude(attvar, Singletons, Anonymous),
    include(attvar, Variables, Named),
    maplist(listed_name, Named, Taken),
    maplist(name_listed_variable('_'), Anonymous),
    exclude(attvar, Variables, Others),
    foldl(letter_unless_taken(Taken), Others, 0, _).

letter_unless_taken(Taken, Variable, First, Next) :-
    between(First, inf, Number),
    letter_listed_variable(Variable, Number, Next),
    listed_name(Variable, Name = _),
    \+ memberchk(Name = _, Taken), !.

name_listed_variable(Name, Variable) :- put_attr(Variable, listing, Name).

letter_listed_variable(Variable, Number, Next) :-
    format(atom(Name), "~W", ['$VAR'(Number), [numbervars(true)]]),
    name_listed_variable(Name, Variable),
    Next is Number + 1.

listed_name(Variable, Name = Variable) :- get_attr(Variable, listing, Name).

listed_text(Term, Priority, Text) :-
    term_variables(Term, Variables),
    maplist(listed_name, Variables, Names),
    format(string(Text), "~W",
           [Term, [quoted(true), spacing(next_argument), priority(Priority), variable_names(Names)]]).

write_listed(Term, Priority) :-
    listed_text(Term, Priority, Text),
    write(Text).

start_line(Column) :- format("~n~*c", [Column, 0' ]).

lay_out_clause(Term) :- ( var(Term) ; \+ acyclic_term(Term) ), !, write_listed(Term, 1200).
lay_out_clause((Head :- Body)) :- Body == true, !, write_listed(Head, 1199).
lay_out_clause((:- Directive)) :- !, write(':- '), lay_out_body(Directive, 3).
lay_out_clause(Rule) :-
    compound(Rule),
    compound_name_arguments(Rule, Neck, [Head, Body]),
    memberchk(Neck, [(:-), (-->), (=>)]), !,
    write_listed(Head, 1199),
    format(" ~w", [Neck]),
    start_line(4),
    lay_out_body(Body, 4).
lay_out_clause(Fact) :- write_listed(Fact, 1200).

% Each of these starts to write at Column, and leaves its last line open.

lay_out_body(Body, Column) :-
    (   nonvar(Body), Body = (First, Rest)
    ->  lay_out_goal(First, Column),
        write(','),
        start_line(Column),
        lay_out_body(Rest, Column)
    ;   lay_out_goal(Body, Column)
    ).

lay_out_goal(Goal, _) :- atom(Goal), current_op(_, _, Goal), !, format("(~q)", [Goal]).
lay_out_goal(Goal, _) :- \+ compound(Goal), !, write_listed(Goal, 999).
lay_out_goal((First, Rest), Column) :- !, lay_out_bracketed('(', (First, Rest), ')', Column).
lay_out_goal({Goal}, Column) :- !, lay_out_bracketed('{', Goal, '}', Column).
lay_out_goal(\+ Goal, Column) :- !,
    write('\\+ '),
    Inner is Column + 3,
    lay_out_goal(Goal, Inner).
lay_out_goal(Goal, Column) :-
    is_branching(Goal), !,
    write('(   '),
    lay_out_branches(Goal, Column),
    start_line(Column),
    write(')').
lay_out_goal(Goal, Column) :-
    \+ is_written_as_operator(Goal),
    goal_argument_uses(user, Goal, Uses),
    Goal =.. [_|Arguments],
    pairs_keys_values(Pairs, Uses, Arguments),
    member(Use-Argument, Pairs),
    is_laid_out_argument(Use, Argument), !,
    lay_out_arguments(Goal, Pairs, Column).
lay_out_goal(Goal, Column) :- lay_out_data(Goal, Column).

is_branching(Goal) :- nonvar(Goal), ( Goal = (_ ; _) ; Goal = (_ -> _) ; Goal = (_ *-> _) ), !.

is_laid_out_argument(Use, Argument) :-
    ( Use == 0 ; Use == (^) ),
    nonvar(Argument),
    ( Argument = (_, _) ; is_branching(Argument) ), !.

lay_out_bracketed(Open, Body, Close, Column) :-
    format("~w ", [Open]),
    Inner is Column + 2,
    lay_out_body(Body, Inner),
    start_line(Column),
    write(Close).

lay_out_branches(Goal, Column) :-
    (   nonvar(Goal), Goal = (Either ; Or)
    ->  lay_out_branch(Either, Column),
        start_line(Column),
        write(';   '),
        lay_out_branches(Or, Column)
    ;   lay_out_branch(Goal, Column)
    ).

lay_out_branch(Goal, Column) :-
    Inner is Column + 4,
    (   nonvar(Goal), ( Goal = (If -> Then), Arrow = '->  ' ; Goal = (If *-> Then), Arrow = '*-> ' )
    ->  lay_out_body(If, Inner),
        start_line(Column),
        write(Arrow),
        lay_out_body(Then, Inner)
    ;   lay_out_body(Goal, Inner)
    ).

% A term that passes the right margin has one argument or item on each line.
lay_out_data(Term, Column) :-
    listed_text(Term, 999, Text),
    string_length(Text, Length),
    (   ( Column + Length =< 72 ; Column >= 72 ; \+ compound(Term) ) -> write(Text)
    ;   is_list(Term)
    ->  write('[ '),
        Inner is Column + 2,
        pairs_values(Pairs, Term),
        lay_out_items(Pairs, Inner),
        start_line(Column),
        write(']')
    ;   is_written_as_operator(Term) -> write(Text)
    ;   compound_name_arguments(Term, _, Arguments),
        pairs_values(Pairs, Arguments),
        lay_out_arguments(Term, Pairs, Column)
    ).

is_written_as_operator(Term) :-
    compound_name_arity(Term, Name, Arity),
    Arity =< 2,
    ( memberchk(Name, ['[|]', {}]) ; current_op(_, _, Name) ), !.

lay_out_arguments(Term, Pairs, Column) :-
    compound_name_arity(Term, Name, _),
    format(string(Opening), "~q(", [Name]),
    write(Opening),
    string_length(Opening, Length),
    Inner is Column + Length,
    lay_out_items(Pairs, Inner),
    write(')').

% Takes pairs Use-Term, where Use is unbound for data.
lay_out_items([], _).
lay_out_items([Use-Term|Pairs], Column) :-
    ( is_laid_out_argument(Use, Term) -> lay_out_goal(Term, Column) ; lay_out_data(Term, Column) ),
    ( Pairs == [] -> true ; write(','), start_line(Column) ),
    lay_out_items(Pairs, Column).
