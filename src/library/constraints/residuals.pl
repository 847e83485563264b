% The goals still pending on variables, over all solvers.
:- module(residuals, [copy_term/3, frozen/2, call_residue_vars/2, residual_goals/1]).

:- meta_predicate call_residue_vars(0, -), residual_goals(//).

% '$residual_hook'(Grammar) goes with its source, and adds goals to each answer that a client is shown.
:- dynamic '$residual_hook'/1.

residual_goals(Grammar) :- must_be(callable, Grammar), assertz('$residual_hook'(Grammar)).

'$goals_of_answer'(Variables, Goals) :-
    '$residual_goals'(Variables, Pending),
    findall(Grammar, '$residual_hook'(Grammar), Grammars),
    foldl(hook_goals, Grammars, Goals, Pending).

hook_goals(Grammar, Goals, Tail) :- ( phrase(Grammar, Goals, Tail) -> true ; Goals = Tail ).

%!  '$residual_goals'(+Variables, -Goals) is semidet.
%   Every pending goal as a user would write it, on the live variables. Variables is any term. Fails if a
%   solver finds that there is no solution. Copies of attributed variables are known only through Term.
'$residual_goals'(Term, Goals) :-
    '$attributed_variables'(Attributed),
    (   Attributed == [], term_attvars(Term, []) -> project_solver(chr, show, Term, Goals)
    ;   '$attribute_solvers'(Others),
        append(Others, [chr], Solvers),
        '$project_solvers'(Solvers, show, Term, Projections),
        append_all(Projections, Goals)
    ).

%!  '$project_solvers'(+Solvers, +Purpose, +Term, -Projections) is semidet.
%   A list of goals for each solver, for Purpose answer or show. Later solvers go first, and the earlier
%   ones must keep the variables that their goals mention.
'$project_solvers'([], _, _, []).
'$project_solvers'([Solver|Solvers], Purpose, Term, [Goals|Projections]) :-
    '$project_solvers'(Solvers, Purpose, Term, Projections),
    project_solver(Solver, Purpose, Term-Projections, Goals).

project_solver(Solver, Purpose, Term, Goals) :-
    term_variables(Term, Variables),
    '$solver_project'(Solver, Purpose, Variables, Goals), !.

%!  constrained_variables(+Term, -Variables)
%   Every attributed variable once: those that Term reaches, then the others, oldest first.
constrained_variables(Term, Variables) :-
    '$attributed_variables'(Newest),
    unbound_reversed(Newest, [], Oldest),
    term_attvars(Term-Oldest, Variables).

unbound_reversed([], Variables, Variables).
unbound_reversed([Item|Items], Seen, Variables) :-
    (   var(Item) -> unbound_reversed(Items, [Item|Seen], Variables)
    ;   unbound_reversed(Items, Seen, Variables)
    ).

copy_term(Term, Copy, Goals) :-
    goals_reached(Term, Live),
    copy_term_nat(Term-Live, Copy-Goals).

frozen(Term, Goal) :-
    goals_reached(Term, Goals),
    goals_conjoined(Goals, Goal).

goals_conjoined([], true).
goals_conjoined([First|Goals], Goal) :-
    (   Goals == [] -> Goal = First
    ;   Goal = (First, Rest),
        goals_conjoined(Goals, Rest)
    ).

% The goals that a chain of shared variables connects with Term. A CHR constraint need not mark its variables.
goals_reached(Term, Goals) :-
    term_attvars(Term, Attributed),
    term_variables(Term, Variables),
    (   Variables == [] -> Stored = [] ; project_solver(chr, show, Variables, Stored) ),
    (   Stored == [] -> Direct = [] ; partition_by_variables(Stored, Variables, Direct, _) ),
    (   Attributed == [], Direct == [] -> Goals = []
    ;   '$attribute_solvers'(Solvers),
        '$project_solvers'(Solvers, show, Term-Stored, Projections),
        append_all(Projections, Others),
        append(Others, Stored, All),
        connected_goals(All, Attributed-Direct, Goals)
    ).

% In a copy, the variables of each goal are made one. That leaves a variable for each connected set of goals.
connected_goals(Goals, Term, Connected) :-
    term_variables(Term, Variables),
    maplist(term_variables, Goals, Mentions),
    copy_term_nat(Variables-Mentions, Marks-Marked),
    maplist(join_variables, Marked),
    maplist(=(marked), Marks),
    partition_marked(Goals, Marked, Connected, _).

join_variables(Variables) :- maplist(=(_), Variables).

%!  partition_by_variables(+Goals, +Variables, -Mentioning, -Others)
%   Variables are marked in a copy, so that the cost is linear.
partition_by_variables(Goals, Variables, Mentioning, Others) :-
    maplist(term_variables, Goals, Mentions),
    copy_term_nat(Variables-Mentions, Marks-Marked),
    maplist(=(marked), Marks),
    partition_marked(Goals, Marked, Mentioning, Others).

partition_marked([], [], [], []).
partition_marked([Goal|Goals], [Marks|Marked], Mentioning, Others) :-
    (   has_identical(Marks, marked)
    ->  Mentioning = [Goal|More],
        partition_marked(Goals, Marked, More, Others)
    ;   Others = [Goal|More],
        partition_marked(Goals, Marked, Mentioning, More)
    ).

%!  goals_among(+Others, +Variables, +Goals) is nondet.
%   Each of Others is one of Goals, once the variables that only Others have are bound.
goals_among([], _, _).
goals_among([Other|Others], Variables, Goals) :-
    (   has_identical(Goals, Other) -> true
    ;   term_variables(Variables-Goals, Fixed),
        member(Goal, Goals),
        subsumes_term(Other-Fixed, Goal-Fixed),
        Other = Goal
    ),
    goals_among(Others, Variables, Goals).

call_residue_vars(Goal, Variables) :-
    attribute_snapshots(Before),
    call(Goal),
    attribute_snapshots(After),
    sort(Before, Known),
    sort(After, Now),
    ord_subtract(Now, Known, Changed),
    pairs_keys(Changed, Variables).

attribute_snapshots(Snapshots) :-
    constrained_variables([], Variables),
    maplist(attribute_snapshot, Variables, Snapshots).

attribute_snapshot(Variable, Variable-Pairs) :-
    get_attrs(Variable, Chain),
    attribute_pairs(Chain, Pairs).

attribute_pairs([], []).
attribute_pairs(att(Module, Value, Chain), [Module-Value|Pairs]) :- attribute_pairs(Chain, Pairs).
