% Seeded random systems, checked against a plain Fourier-Motzkin elimination and on sample points.
%
% The oracle's constraint c(Coefficients, Constant, Relation) compares a sum with zero.
:- use_module(library(clpq)).

% The seeds for which a property fails.
failures(Property, Count, Seeds) :-
    findall(Seed, (between(1, Count, Seed), \+ call(Property, seed(Seed))), Seeds).

% Random systems

draw(Seed, Choices, Choice) :-
    arg(1, Seed, Old),
    New is (Old * 6364136223846793005 + 1442695040888963407) mod 18446744073709551616,
    nb_setarg(1, Seed, New),
    length(Choices, Count),
    Index is (New >> 33) mod Count,
    nth0(Index, Choices, Choice).

random_system(Seed, Shape, Relations, Size, Constraints) :-
    draw(Seed, [2, 3, 4, 5, 6], Count),
    length(Constraints, Count),
    maplist(random_constraint(Seed, Shape, Relations, Size), Constraints).

random_constraint(Seed, Shape, Relations, Size, c(Coefficients, Constant, Relation)) :-
    random_sum(Shape, Seed, Size, Coefficients),
    draw(Seed, [-2, -1, -1r2, 0, 0, 0, 0, 1, 1, 4r3, 2, 3], Constant),
    draw(Seed, Relations, Relation).

random_sum(general, Seed, Size, Coefficients) :-
    length(Coefficients, Size),
    maplist(draw(Seed, [-2, -1, -1, 0, 0, 0, 0, 1, 1, 3r2]), Coefficients).
random_sum(huge, Seed, Size, Coefficients) :-
    length(Coefficients, Size),
    maplist(draw(Seed, [-9223372036854775808, -1152921504606846976, -1r4294967297, 0, 0, 1, 3037000500r7]),
            Coefficients).
random_sum(difference, Seed, Size, Coefficients) :-
    numlist(0, Size, Places),
    draw(Seed, Places, Added),
    selectchk(Added, Places, Others),
    draw(Seed, Others, Subtracted),
    unit(Size, Added, Plus),
    unit(Size, Subtracted, Minus),
    maplist(add_multiple(-1), Plus, Minus, Coefficients).

unit(Size, Place, Coefficients) :-
    findall(K, (between(1, Size, I), ( I =:= Place -> K = 1 ; K = 0 )), Coefficients).

relations(all, [>=, >=, >=, >=, >, >, =, =\=]).
relations(convex, [>=, >=, >=, >=, >=, >, >, =]).
relations(closed, [>=, >=, >=, >=, >=, >=, =]).

% The oracle

add_multiple(Factor, A, B, Sum) :- Sum is A + Factor * B.
negated(A, B) :- B is -A.
opposite(c(As, A, _), Relation, c(Bs, B, Relation)) :- maplist(negated, [A|As], [B|Bs]).

% Each solution is a list of inequalities, and together they make the constraint.
inequalities(c(As, A, >=), [c(As, A, >=)]).
inequalities(c(As, A, >), [c(As, A, >)]).
inequalities(c(As, A, =), [c(As, A, >=), Opposite]) :- opposite(c(As, A, =), >=, Opposite).
inequalities(c(As, A, =\=), [Side]) :- ( Side = c(As, A, >) ; opposite(c(As, A, =\=), >, Side) ).

negation(c(As, A, >=), Negation) :- opposite(c(As, A, >=), >, Negation).
negation(c(As, A, >), Negation) :- opposite(c(As, A, >), >=, Negation).
negation(c(As, A, =), c(As, A, =\=)).
negation(c(As, A, =\=), c(As, A, =)).

% Eliminates the first so many variables. Each solution is one convex piece of the result.
shadow(Count, Constraints, Shadow) :-
    maplist(inequalities, Constraints, Lists),
    append(Lists, Inequalities),
    eliminate(Count, Inequalities, Shadow).

eliminate(0, Shadow, Shadow) :- !.
eliminate(Count, Inequalities, Shadow) :-
    findall(Result, without_first(Inequalities, Result), Results),
    sort(Results, Distinct),
    Left is Count - 1,
    eliminate(Left, Distinct, Shadow).

without_first(Inequalities, c(As, A, Relation)) :- member(c([0|As], A, Relation), Inequalities).
without_first(Inequalities, c(Cs, C, Relation)) :-
    member(c([P|As], A, First), Inequalities), P > 0,
    member(c([N|Bs], B, Second), Inequalities), N < 0,
    Factor is -P rdiv N,
    maplist(add_multiple(Factor), [A|As], [B|Bs], [C|Cs]),
    ( First-Second == (>=)-(>=) -> Relation = (>=) ; Relation = (>) ).

satisfiable([]).
satisfiable([c(As, A, Relation)|Constraints]) :-
    length(As, Size),
    shadow(Size, [c(As, A, Relation)|Constraints], Shadow),
    forall(member(c([], Constant, Comparison), Shadow), call(Comparison, Constant, 0)),
    !.

implies(Constraints, Constraint) :-
    negation(Constraint, Negation),
    \+ satisfiable([Negation|Constraints]).

% The greatest lower bound of a sum over a satisfiable system. Fails if there is none.
least(Constraints, Sum, Least) :-
    findall(c(Bs, A, Relation),
            (member(c(As, A, Relation), Constraints), Relation \== (=\=), append(As, [0], Bs)),
            Wider),
    append(Sum, [-1], Definition),
    length(Sum, Size),
    shadow(Size, [c(Definition, 0, =)|Wider], Shadow),
    findall(Bound, (member(c([K], Constant, _), Shadow), K > 0, Bound is -Constant rdiv K), Bounds),
    max_list(Bounds, Least).

% Between the oracle's constraints and the solver's

expression(Variables, Coefficients, Constant, Expression) :-
    foldl(add_monomial, Coefficients, Variables, Constant, Expression).
add_monomial(K, X, Sum, Longer) :- ( K =:= 0 -> Longer = Sum ; Longer = Sum + K * X ).

goal(Variables, c(Coefficients, Constant, Relation), Goal) :-
    expression(Variables, Coefficients, Constant, Expression),
    Goal =.. [Relation, Expression, 0].

% An equation between two variables, or a variable and a number, is posted by unifying them.
post(Variables, Constraint) :-
    goal(Variables, Constraint, Goal),
    (   Goal = (Zero + One * X + Minus * Y = 0), Zero-One-Minus == 0-1-(-1) -> X = Y
    ;   Goal = (Value + Minus * X = 0), number(Value), Minus == -1 -> X = Value
    ;   {Goal}
    ).

% Reads a linear goal by evaluating it at the origin and at each unit vector.
constraint(Variables, Goal, c(Coefficients, Constant, Relation)) :-
    Goal =.. [Name, Left, Right],
    memberchk(Name-Relation-Sum,
              [(=<)-(>=)-(Right - Left), (<)-(>)-(Right - Left), Name-Name-(Left - Right)]),
    length(Variables, Size),
    findall(Value, (between(0, Size, Place), unit(Size, Place, Variables), Value is Sum), [Constant|Values]),
    findall(K, (member(Value, Values), K is Value - Constant), Coefficients).

same_truth(First, Second) :- ( \+ First -> \+ Second ; \+ \+ Second ).

% Properties

% The solver fails just when the oracle does, binds just what is fixed, and agrees on entailment and optima.
solves(Shape, Seed) :-
    relations(all, Relations),
    random_system(Seed, Shape, Relations, 3, Constraints),
    random_constraint(Seed, Shape, Relations, 3, Question),
    Variables = [_, _, _],
    (   maplist(post(Variables), Constraints)
    ->  satisfiable(Constraints),
        forall(nth1(Place, Variables, Variable), bound_if_fixed(Constraints, Place, Variable)),
        goal(Variables, Question, Goal),
        same_truth(entailed(Goal), implies(Constraints, Question)),
        Question = c(Sum, _, _),
        expression(Variables, Sum, 0, Objective),
        findall(Least, inf(Objective, Least), Found),
        findall(Least, least(Constraints, Sum, Least), Found)
    ;   \+ satisfiable(Constraints)
    ).

bound_if_fixed(Constraints, Place, Variable) :-
    unit(3, Place, Unit),
    (   least(Constraints, Unit, Least), Constant is -Least, implies(Constraints, c(Unit, Constant, =))
    ->  Variable == Least
    ;   var(Variable)
    ).

% The last two of four variables, and their projection, without attributes.
projected(Purpose, Constraints, Targets, Goals) :-
    Variables = [_, _|Live],
    Live = [_, _],
    maplist(post(Variables), Constraints),
    term_variables(Live, Free),
    '$solver_project'(clpq, Purpose, Free, Projection),
    copy_term_nat(Live-Projection, Targets-Goals).

admits(Targets, Goals, Point) :- Targets = Point, maplist(call, Goals).

sample([X, Y]) :- Values = [-2, -1, 0, 1r2, 1, 3], member(X, Values), member(Y, Values).

in_shadow(Pieces, Point) :-
    member(Piece, Pieces),
    forall(member(Constraint, Piece), (goal(Point, Constraint, Test), call(Test))).

projects_points(Shape, Seed) :-
    relations(all, Relations),
    random_system(Seed, Shape, Relations, 4, Constraints),
    findall(Piece, shadow(2, Constraints, Piece), Pieces),
    forall(( member(Purpose, [show, answer, call]),
             projected(Purpose, Constraints, Targets, Goals),
             sample(Point)
           ),
           (   in_shadow(Pieces, Point) -> admits(Targets, Goals, Point)
           ;   Purpose == call -> term_variables(Targets, Free), term_variables(Targets-Goals, Free)
           ;   \+ admits(Targets, Goals, Point)
           )).

% With what binding and aliasing say, the projection is the oracle's, and none of it follows from the rest.
projects_exactly(Shape, Seed) :-
    relations(convex, Relations),
    random_system(Seed, Shape, Relations, 4, Constraints),
    shadow(2, Constraints, Shadow),
    forall(( projected(show, Constraints, [X, Y], Goals), var(X), var(Y), X \== Y ),
           (   findall(Constraint, (member({Goal}, Goals), constraint([X, Y], Goal, Constraint)), Found),
               maplist(implies(Found), Shadow),
               maplist(implies(Shadow), Found),
               \+ ( select(Constraint, Found, Others), implies(Others, Constraint) )
           )).

ignores_order(Shape, Seed) :-
    relations(closed, Relations),
    random_system(Seed, Shape, Relations, 4, Constraints),
    reverse(Constraints, Reversed),
    findall(Targets-Goals, projected(answer, Constraints, Targets, Goals), Forwards),
    findall(Targets-Goals, projected(answer, Reversed, Targets, Goals), Backwards),
    Forwards =@= Backwards.

two_answers(Shape, Seed, First, Second, Targets, Goals, OtherTargets, Others) :-
    relations(convex, Relations),
    random_system(Seed, Shape, Relations, 4, [Extra|Shared]),
    random_constraint(Seed, Shape, Relations, 4, Other),
    projected(answer, [Extra|Shared], Targets, Goals),
    projected(answer, [Other|Shared], OtherTargets, Others),
    shadow(2, [Extra|Shared], First),
    shadow(2, [Other|Shared], Second).

compares(Shape, Seed) :-
    forall(( two_answers(Shape, Seed, First, Second, Targets, Goals, OtherTargets, Others),
             subsumes_term(OtherTargets, Targets),
             term_variables(Others, Wanted),
             OtherTargets = Targets,
             term_variables(Goals, Known),
             term_variables(Known-Wanted, Known)
           ),
           same_truth('$solver_entails'(clpq, Known, Goals, Others), maplist(implies(First), Second))).

% A union that is offered holds both answers, and no point outside them.
unites(Shape, Seed) :-
    forall(( two_answers(Shape, Seed, First, Second, [X, Y], Goals, OtherTargets, Others),
             [X, Y]-OtherTargets =@= [_, _]-[_, _],
             OtherTargets = [X, Y],
             '$solver_union'(clpq, [X, Y], Goals, Others, Both)
           ),
           (   findall(Constraint,
                       ( member(Inner, Both), '$solver_goal'(clpq, Inner, Shown), member({Goal}, Shown),
                         constraint([X, Y], Goal, Constraint)
                       ),
                       Union),
               maplist(implies(First), Union),
               maplist(implies(Second), Union),
               forall(( member(Bound, First), negation(Bound, Beyond) ),
                      maplist(implies([Beyond|Union]), Second))
           )).

%! failures(solves(general), 120, R)
%= []
%! failures(solves(difference), 100, R)
%= []
%! failures(solves(huge), 40, R)
%= []
%! failures(projects_points(general), 40, R)
%= []
%! failures(projects_points(difference), 40, R)
%= []
%! failures(projects_exactly(general), 100, R)
%= []
%! failures(projects_exactly(difference), 70, R)
%= []
%! failures(ignores_order(general), 100, R)
%= []
%! failures(ignores_order(difference), 100, R)
%= []
%! failures(compares(general), 100, R)
%= []
%! failures(compares(difference), 120, R)
%= []
%! failures(unites(difference), 120, R)
%= []
%! failures(unites(general), 70, R)
%= []
