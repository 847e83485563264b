% A program's own rewriting of its terms and goals.
:- module('$expansion', [expand_term/2, expand_goal/2]).

% Those of user and system. Any other module may have its own, which come first while it is loaded.
:- dynamic term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4.

%!  has_hooks(?Kind, +Module) is semidet.
has_hooks(Kind, Module) :-
    \+ '$on_demand_module'(Module),
    (   Kind = term, ( clause(term_expansion(_, _), _) ; clause(term_expansion(_, _, _, _), _) )
    ;   Kind = goal, ( clause(goal_expansion(_, _), _) ; clause(goal_expansion(_, _, _, _), _) )
    ;   own_hook(Kind, Module, _, _, _)
    ), !.

own_hook(Kind, Module, Old, New, Module:Hook) :-
    hook_goal(Kind, Old, New, Hook),
    '$predicate'(Module:Hook, program, _, _).

hook_goal(term, Old, New, term_expansion(Old, _, New, _)).
hook_goal(term, Old, New, term_expansion(Old, New)).
hook_goal(goal, Old, New, goal_expansion(Old, _, New, _)).
hook_goal(goal, Old, New, goal_expansion(Old, New)).

expand_term(Term, Expanded) :-
    '$source_module'(Module),
    expand_to_list(Term, Module, Terms),
    ( Terms = [Only] -> Expanded = Only ; Expanded = Terms ).

% The goals of a directive are left until it runs, since it may be a declaration.
expand_to_list(Term, _, [Term]) :- var(Term), !.
expand_to_list(Term, Module, [Clause]) :- '$on_demand_module'(Module), !, translate_rule(Term, Clause).
expand_to_list(Term, Module, Terms) :-
    (   own_hook(term, Module, Term, Result, Hook), call(Hook)
    ->  listed_terms(Result, Own),
        maplist(rewritten_for_all, Own, Lists),
        append(Lists, Rewritten)
    ;   rewritten_for_all(Term, Rewritten)
    ),
    maplist(translate_rule, Rewritten, Translated),
    ( has_hooks(goal, Module) -> maplist(expand_clause_body(Module), Translated, Terms) ; Terms = Translated ).

rewritten_for_all(Term, Terms) :-
    (   nonvar(Term), ( term_expansion(Term, _, Result, _) ; term_expansion(Term, Result) ) -> listed_terms(Result, Terms)
    ;   is_list(Term) -> Terms = Term
    ;   Terms = [Term]
    ).

listed_terms(Result, Terms) :-
    must_be(acyclic, Result),
    ( is_list(Result) -> Terms = Result ; Terms = [Result] ).

translate_rule(Term, Term) :- var(Term), !.
translate_rule(Module:Term, Module:Clause) :- !, translate_rule(Term, Clause).
translate_rule((Head --> Body), Clause) :- !, dcg_translate_rule((Head --> Body), Clause).
translate_rule(Term, Term).

expand_clause_body(_, Term, Term) :- var(Term), !.
expand_clause_body(_, Module:Clause0, Module:Clause) :- atom(Module), !, expand_clause_body(Module, Clause0, Clause).
expand_clause_body(Module, (Head :- Body0), (Head :- Body)) :- !, expand_goal(Body0, Module-[], Body).
expand_clause_body(Module, (Left0 => Body0), (Left => Body)) :- !,
    (   nonvar(Left0), Left0 = (Head, Guard0) -> Left = (Head, Guard), expand_goal(Guard0, Module-[], Guard)
    ;   Left = Left0
    ),
    expand_goal(Body0, Module-[], Body).
expand_clause_body(_, Term, Term).

expand_goal(Goal0, Goal) :-
    '$source_module'(Module),
    expand_in_module(Goal0, Module, Goal).

expand_in_module(Goal0, Module, Goal) :-
    ( has_hooks(goal, Module) -> expand_goal(Goal0, Module-[], Goal) ; Goal = Goal0 ).

% A Context is Module-Earlier, with the goals that this one has come from: a hook may use its own in what it gives.
expand_goal(Goal, _, Goal) :- \+ callable(Goal), !.
expand_goal(Goal0, Module-Earlier, Goal) :-
    \+ ( member(Other, Earlier), Other == Goal0 ),
    (   own_hook(goal, Module, Goal0, Goal1, Hook), call(Hook)
    ;   goal_expansion(Goal0, _, Goal1, _)
    ;   goal_expansion(Goal0, Goal1)
    ), !,
    expand_goal(Goal1, Module-[Goal0|Earlier], Goal).
expand_goal(Module:Goal0, _-Earlier, Module:Goal) :- atom(Module), !, expand_goal(Goal0, Module-Earlier, Goal).
expand_goal(Goal0, Context, Goal) :-
    ( Goal0 = (Left0 ; Right0), Goal = (Left ; Right) ; Goal0 = '|'(Left0, Right0), Goal = '|'(Left, Right) ), !,
    expand_first_branch(Left0, Context, Left),
    expand_goal(Right0, Context, Right).
expand_goal(Goal0, Context, Goal) :- expand_arguments(Goal0, Context, Goal).

% Expansion must neither make an if-then-else of a disjunction, nor the reverse.
expand_first_branch(Branch0, Context, Branch) :-
    (   is_conditional(Branch0) -> expand_arguments(Branch0, Context, Branch)
    ;   expand_goal(Branch0, Context, Expanded),
        (   ( is_conditional(Expanded) ; var(Expanded), nonvar(Branch0) ) -> Branch = (Expanded, true)
        ;   Branch = Expanded
        )
    ).

is_conditional(Goal) :- nonvar(Goal), ( Goal = (_ -> _) -> true ; Goal = (_ *-> _) ).

expand_arguments(Goal0, Context, Goal) :-
    (   Context = Module-_, goal_argument_uses(Module, Goal0, Uses)
    ->  Goal0 =.. [Name|Arguments0],
        maplist(expand_argument(Context), Uses, Arguments0, Arguments),
        Goal =.. [Name|Arguments]
    ;   Goal = Goal0
    ).

expand_argument(Context, Use, Argument0, Argument) :-
    (   Use == 0 -> expand_goal(Argument0, Context, Argument)
    ;   Use == (^) -> expand_quantified(Argument0, Context, Argument)
    ;   integer(Use), callable(Argument0) -> expand_closure(Argument0, Use, Context, Argument)
    ;   Argument = Argument0
    ).

% The variables that an expansion brings must not group the solutions of bagof/3.
expand_quantified(Goal0, Context, Quantified) :-
    expand_goal(Goal0, Context, Goal),
    quantify_new_variables(Goal0, Goal, Quantified).

quantify_new_variables(Goal0, Goal, Quantified) :-
    term_variables(Goal0, Old),
    term_variables(Old-Goal, All),
    append(Old, New, All),
    ( New == [] -> Quantified = Goal ; Quantified = New^Goal ).

% A closure is expanded as the goal that it makes with Count more arguments.
expand_closure(Parameters>>Body0, Count, Context, Parameters>>Body) :- !,
    ( nonvar(Parameters), Parameters = _/Formals -> true ; Formals = Parameters ),
    ( proper_length(Formals, Count) -> expand_goal(Body0, Context, Body) ; Body = Body0 ).
expand_closure(Closure0, Count, Context, Closure) :-
    length(Extra, Count),
    extend_goal(Closure0, Extra, Goal0),
    term_variables(Closure0, Free),
    (   expand_goal(Goal0, Context, Goal),
        Goal \== Goal0,
        term_variables(Free-Extra, Unbound),
        append(Free, Extra, Before),
        Unbound == Before
    ->  Closure = Free/Extra>>Goal
    ;   Closure = Closure0
    ).

%!  goal_argument_uses(+Module, +Goal, -Uses) is semidet.
%   The specifiers of a control construct or a meta-predicate.
goal_argument_uses(_, (_, _), [0, 0]) :- !.
goal_argument_uses(_, (_ ; _), [0, 0]) :- !.
goal_argument_uses(_, '|'(_, _), [0, 0]) :- !.
goal_argument_uses(_, (_ -> _), [0, 0]) :- !.
goal_argument_uses(_, (_ *-> _), [0, 0]) :- !.
goal_argument_uses(_, \+ _, [0]) :- !.
goal_argument_uses(_, _:_, [?, 0]) :- !.
goal_argument_uses(Module, Goal, Uses) :-
    '$predicate'(Module:Goal, _, _, Declarations),
    memberchk(meta_predicate(Head), Declarations),
    Head =.. [_|Uses].
