% Goals that are looked up in one module and run on behalf of another, their context.
:- module('$contexts', [(@)/2]).

:- meta_predicate @(0, +).

@(Qualified, Context) :-
    must_be(atom, Context),
    strip_module(Qualified, Module, Goal),
    (   is_control(Goal) -> body_in_context(Module, Context, Goal, Body), call(Body)
    ;   '$predicate'(Module:Goal, program, _, Declarations)
    ->  (   memberchk(transparent, Declarations), \+ predicate_property(Module:Goal, tabled)
        ->  call_transparent(Module:Goal, Context)
        ;   goal_in_context(Module, Goal, Context, Given), call(Module:Given)
        )
    ;   '$predicate'(Module:Goal, _, _, _), '$predicate'(Context:Goal, program, _, _)
    ->  goal_in_context(Module, Goal, Context, Given), call(Module:Given)
    ;   call(Context:Goal)
    ).

is_control(Goal) :-
    nonvar(Goal),
    functor(Goal, Name, Arity),
    memberchk(Name/Arity, [(',')/2, (;)/2, (->)/2, (*->)/2, (\+)/1]).

% The clauses become the branches of one goal, so that a cut in one of them still removes the others.
call_transparent(Qualified, Context) :-
    '$home_goal'(Qualified, Home:Goal),
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    findall(Head-Body, clause(Home:Head, Body), Clauses),
    convlist(clause_branch(Home:Goal, Context), Clauses, [First|Others]),
    semicolon_list(Branches, [First|Others]),
    call(Branches).

clause_branch(Home:Goal, Context, Head-Body0, (system:(Goal = Head), Body)) :-
    unifiable(Goal, Head, _),
    body_in_context(Home, Context, Body0, Body).

body_in_context(Module, Context, Body0, Body) :-
    (   is_control(Body0) -> mapargs(body_in_context(Module, Context), Body0, Body)
    ;   ( Body0 == ! ; subsumes_term(_:_, Body0) ) -> Body = Body0
    ;   Body = system: @(Module:Body0, Context)
    ).

% Puts Context on the meta-arguments of a goal of Module.
goal_in_context(Module, Goal, Context, Given) :-
    (   goal_argument_uses(Module, Goal, Uses)
    ->  Goal =.. [Name|Arguments],
        maplist(argument_in_context(Context), Uses, Arguments, Placed),
        Given =.. [Name|Placed]
    ;   Given = Goal
    ).

argument_in_context(Context, Use, Argument, Given) :-
    ( Use == (?) -> Given = Argument ; '$qualify'(Context, Argument, Given) ).
