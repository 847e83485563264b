% Random clauses must give the same answers, errors and side effects when compiled, when called as a term, and
% when run by the interpreter below, which uses no cut to implement one.

%? disagreements(1, 300, R)
%= []
% The clauses are worth running: each kind of outcome is common.
%? aggregate_all(set(K), (between(1, 60, S), trial(S, C, G), outcome(compiled, C, G, O), kind(O, K)), R)
%= [error,none,one,several]

:- dynamic subject/3, event/1.

disagreements(First, Last, Seeds) :- findall(Seed, ( between(First, Last, Seed), \+ agrees(Seed) ), Seeds).

agrees(Seed) :-
    trial(Seed, Clauses, Goal),
    outcome(interpreted, Clauses, Goal, Expected),
    forall(member(Way, [compiled, called]), ( outcome(Way, Clauses, Goal, Found), Found =@= Expected )).

outcome(Way, Clauses0, Goal0, Events) :-
    copy_term(Clauses0-Goal0, Clauses-Goal),
    retractall(event(_)),
    catch(forall(run(Way, Clauses, Goal), note(answer(Goal))), error(_, _), note(error)),
    findall(Event, event(Event), Events).

note(Term) :- ( cyclic_term(Term) -> Event = cyclic ; copy_term_nat(Term, Event) ), assertz(event(Event)).

kind(Events, error) :- memberchk(error, Events), !.
kind(Events, Kind) :-
    aggregate_all(count, member(answer(_), Events), Count),
    ( nth0(Count, [none, one], Kind) -> true ; Kind = several ).

run(compiled, Clauses, Goal) :-
    retractall(subject(_, _, _)),
    maplist(assertz, Clauses),
    call(Goal).
run(called, Clauses, Goal) :-
    foldl(alternative(Goal), Clauses, Body, fail),
    call(Body).
run(interpreted, Clauses, Goal) :-
    until_cut(( member((Goal :- Body), Clauses), solve(Body, Signal) ), Signal).

alternative(Goal, (Head :- Body), (Goal = Head, Body ; Rest), Rest).

% The interpreter. Backtracking into a cut gives one more solution, whose Signal is cut.

until_cut(Goal, Signal) :- call(Goal), ( Signal == cut -> !, fail ; true ).

opaque(Goal) :- until_cut(solve(Goal, Signal), Signal).

solve(!, Signal) :- !, ( Signal = go ; Signal = cut ).
solve((A, B), Signal) :- !, solve(A, First), ( First == cut -> Signal = cut ; solve(B, Signal) ).
solve((If -> Then ; Else), Signal) :- !, ( opaque(If) -> solve(Then, Signal) ; solve(Else, Signal) ).
solve((If *-> Then ; Else), Signal) :- !, ( opaque(If) *-> solve(Then, Signal) ; solve(Else, Signal) ).
solve((A ; B), Signal) :- !, ( solve(A, Signal) ; solve(B, Signal) ).
solve((If -> Then), Signal) :- !, solve((If -> Then ; fail), Signal).
solve(\+ Goal, go) :- !, \+ opaque(Goal).
solve(once(Goal), go) :- !, once(opaque(Goal)).
solve(call(Goal), go) :- !, opaque(Goal).
solve(forall(Each, Test), go) :- !, \+ ( opaque(Each), \+ opaque(Test) ).
solve(findall(Template, Goal, List), go) :- !, findall(Template, opaque(Goal), Found), same(List, Found).
solve(catch(Goal, Ball, Recovery), go) :- !, catch(opaque(Goal), Ball, opaque(Recovery)).
solve(Goal, go) :- call(Goal).

same(X, X).

% The generator. Variables are drawn from a small pool, so that they first occur in every kind of place.

trial(Seed, Clauses, subject(A, B, C)) :-
    set_random(seed(Seed)),
    random_between(1, 3, Count),
    length(Clauses, Count),
    maplist(random_clause, Clauses),
    length(Pool, 3),
    maplist(argument(Pool), [A, B, C]).

random_clause((subject(A, B, C) :- First, Second)) :-
    length(Pool, 6),
    maplist(argument(Pool), [A, B, C]),
    fill(Pool, 3, (goal, goal), (First, Second)).

argument(Pool, Term) :- ( maybe(0.7) -> random_member(Term, Pool) ; fill(Pool, 1, term, Term) ).

% Replaces each name of a sort in Shape by a random member of the sort.
fill(_, _, Shape, _) :- var(Shape), !.
fill(Pool, _, variable, Term) :- !, random_member(Term, Pool).
fill(Pool, Depth, Sort, Term) :-
    shapes(Sort, Leaves, Branches), !,
    ( Depth > 0, maybe(0.6) -> random_member(Shape, Branches) ; random_member(Shape, Leaves) ),
    Below is Depth - 1,
    fill(Pool, Below, Shape, Term).
fill(Pool, Depth, Shape, Term) :-
    Shape =.. [Name|Shapes],
    maplist(fill(Pool, Depth), Shapes, Arguments),
    Term =.. [Name|Arguments].

shapes(term, [variable, variable, variable, variable, 1, 2, a, [], 1.5, "s", 100000000000000000000],
       [variable, f(term), g(term, term), [term|term]]).
shapes(value, [variable, 0, 1, 2, 3, 0.5, 1152921504606846975],
       [value + value, value - value, value * value, -(value), min(value, value)]).
shapes(goal,
       [ !, !, true, fail, variable = constant, constant = variable, variable = term, term = term,
         variable = variable, variable \= constant, variable == term, term \== variable,
         var(variable), nonvar(variable), atom(variable), integer(variable), atomic(term), compound(variable),
         variable is value, value < value, value =:= value, value >= value,
         arg(position, g(term, term), variable), arg(position, variable, term), same(variable, constant),
         member(variable, [1, 2]), member(variable, [1, 2]), between(0, 2, variable),
         note(g(variable, term)), note(variable), freeze(variable, note(woken)), freeze(variable, fail),
         freeze(variable, member(variable, [1, 2]))
       ],
       [ (goal, goal), (goal, goal), (goal, goal, goal), (goal ; goal), (goal ; goal), (goal -> goal ; goal),
         (goal -> goal ; goal), (goal *-> goal ; goal), (goal -> goal), \+ goal, once(goal), call(goal),
         forall(goal, goal), findall(term, goal, variable), catch(goal, error(_, _), goal)
       ]).
shapes(constant, [0, 1, 2, a, 1.5], [f(constant), [constant]]).
shapes(position, [1, 2, 3], [variable]).
