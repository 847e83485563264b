% The interpreter is several times slower than the machine. So where a goal may have many solutions, the machine
% first tries each with the goals that follow it, and the interpreter sees only those that get through.
:- module('$explain_lookahead', []).

%!  promising(+Generator, +Run, +Next) is nondet.
%   The solutions of Generator that can matter, given the goals after it.
promising(Generator, run(_, Guide, _, Progress), Module:Next) :-
    (   Guide = guide(Columns-Wanted, _)
    ->  leading_goals(Next, Module, is_untabled, Goals),
        aimed_goals(Goals, Module, Columns = Wanted, Aimed),
        passing(Generator, Module, Aimed)
    ;   Progress \== none
    ->  leading_goals(Next, Module, is_untabled, Goals),
        getting_furthest(Generator, Module, Goals)
    ;   '$has_pending' -> call(Generator)
    ;   leading_goals(Next, Module, is_harmless, Goals),
        passing(Generator, Module, Goals)
    ).

passing(Generator, Module, Goals) :-
    (   Goals == [] -> call(Generator)
    ;   goals_conjoined(Goals, Conjunction),
        Loop = ( Generator, \+ \+ Module:Conjunction ),
        call(Loop)
    ).

% The aim is checked after each goal. It may be imposed beforehand on one that cannot tell the difference.
aimed_goals([], _, _, []).
aimed_goals([Goal|Goals], Module, Aim, Aimed) :-
    (   is_pure_rule(Goal, Module) -> Aimed = [\+ \+ ( Aim, Goal ), Goal|More]
    ;   Aimed = [Goal|More]
    ),
    (   Goals == [] -> More = [Aim]
    ;   More = [\+ \+ Aim|Rest],
        aimed_goals(Goals, Module, Aim, Rest)
    ).

is_pure_rule(Goal, Module) :-
    '$callee'(Module, Goal, program, Owner, Given),
    '$has_rules'(Owner, Given),
    functor(Given, Name, Arity),
    functor(Head, Name, Arity),
    forall(call_nth('$aimed_clause'(Owner, Head, none, Body, _), Count), ( Count =< 100, is_arithmetic_body(Body) )).

is_arithmetic_body(Body) :-
    (   Body = (First, Rest) -> is_arithmetic_body(First), is_arithmetic_body(Rest)
    ;   functor(Body, Name, _),
        memberchk(Name, [true, =, is, <, >, =<, >=, =:=, =\=])
    ).

% Of the solutions that do not get through, one that comes closest is enough to say where the clause stops.
getting_furthest(Generator, Module, Goals) :-
    (   passing(Generator, Module, Goals) *-> true
    ;   reverse(Goals, Backwards),
        append([_|_], Kept, Backwards),
        reverse(Kept, Leading),
        passing(Generator, Module, Leading), !
    ).

leading_goals(Next, Module, Test, Goals) :-
    ( Next = (First, Rest) -> true ; First = Next, Rest = true ),
    (   First \== true, call(system:Test, First, Module)
    ->  Goals = [First|More],
        leading_goals(Rest, Module, Test, More)
    ;   Goals = []
    ).

% A table is better left to the interpreter, which knows the aim and can look ahead again.
is_untabled(Goal, Module) :- \+ '$has_cut'(Goal), \+ '$callee'(Module, Goal, tabled, _, _).

% The query's own goals must seem to run once.
is_harmless(Goal, Module) :-
    '$callee'(Module, Goal, Kind, Owner, Given),
    (   Kind == program -> \+ '$has_rules'(Owner, Given)
    ;   Kind == library,
        Goal =.. [Name, Left, Right],
        (   memberchk(Name, [=, \=, ==, \==, @<, @>, @=<, @>=]) -> true
        ;   memberchk(Name, [is, <, >, =<, >=, =:=, =\=]),
            '$size_at_most'(Goal, 100),
            \+ ( sub_term(Part, Left-Right), ( Part == random_float ; subsumes_term(random(_), Part) ) )
        )
    ).
