% Linear arithmetic over the rationals. The solver is in domain/rational/.
:- module(clpq,
          [ {}/1, entailed/1, inf/2, inf/4, sup/2, sup/4, minimize/1, maximize/1, bb_inf/3, bb_inf/4, dump/3,
            ordering/1, clp_type/2
          ]).

{Constraints} :-
    (   var(Constraints) -> throw(error(instantiation_error, context({}/1, _)))
    ;   Constraints = (First, Second) -> {First}, {Second}
    ;   Constraints = (Either ; Or) -> ( {Either} ; {Or} )
    ;   '$clpq_post'(Constraints, Work),
        ( Work == [] -> true ; clpq_finish(Work) )
    ).

% A long search returns here from time to time, so that the collector can run.
clpq_finish([]) :- !.
clpq_finish(Work) :-
    '$clpq_resume'(Work, Rest),
    clpq_finish(Rest).

'$solver_attribute'(clpq, clpq).

'$solver_unify'(clpq, Attribute, Value) :-
    (   float(Value) -> clpr_unify(Attribute, Value)
    ;   '$clpq_unify'(Attribute, Value, Work),
        clpq_finish(Work)
    ).

%!  entailed(+Constraints) is semidet.
entailed(Constraints) :-
    clpq_negation(Constraints, Negation),
    \+ {Negation}.

clpq_negation(Constraints, Negation) :-
    (   var(Constraints) -> throw(error(instantiation_error, context(entailed/1, _)))
    ;   clpq_opposite(Constraints, Negation) -> true
    ;   throw(error(type_error(clpq_constraint, Constraints), context(entailed/1, _)))
    ).

clpq_opposite((A, B), (NotA ; NotB)) :- clpq_negation(A, NotA), clpq_negation(B, NotB).
clpq_opposite((A ; B), (NotA, NotB)) :- clpq_negation(A, NotA), clpq_negation(B, NotB).
clpq_opposite(A = B, A =\= B).
clpq_opposite(A =:= B, A =\= B).
clpq_opposite(A =\= B, A = B).
clpq_opposite(A < B, A >= B).
clpq_opposite(A > B, A =< B).
clpq_opposite(A =< B, A > B).
clpq_opposite(<=(A, B), A > B).
clpq_opposite(A >= B, A < B).

%!  inf(+Expression, -Infimum, +Vector, -Vertex) is semidet.
%   Vertex has the values of the expressions in Vector at a point where Expression has its infimum.
inf(Expression, Infimum) :- inf(Expression, Infimum, [], _).
sup(Expression, Supremum) :- sup(Expression, Supremum, [], _).

inf(Expression, Infimum, Vector, Vertex) :-
    clpq_optimum(Expression, 1, Infimum, Vector, Vertex, inf(Expression, Infimum, Vector, Vertex)).
sup(Expression, Supremum, Vector, Vertex) :-
    clpq_optimum(Expression, -1, Supremum, Vector, Vertex, sup(Expression, Supremum, Vector, Vertex)).

minimize(Expression) :- clpq_optimum(Expression, 1, Expression, [], _, minimize(Expression)).
maximize(Expression) :- clpq_optimum(Expression, -1, Expression, [], _, maximize(Expression)).

clpq_optimum(Expression, Sign, Optimum, Vector, Vertex, Goal) :-
    must_be(list, Vector),
    (   clpq_is_linear(Expression)
    ->  (   var(Expression), Vector == []
        ->  clpq_least_multiple(Sign, Expression, Least),
            Vertex = []
        ;   clpq_least(Sign * Expression, Vector, Least, Vertex)
        ),
        {Optimum = Sign * Least}
    ;   clpq_wait(Expression, Goal)
    ).

% Pivoting down a long chain of differences fills the tableau, where eliminating its variables is linear.
% So that takes over from a search that is long enough to pause.
clpq_least_multiple(Sign, Variable, Least) :-
    findall(Result,
            ( '$clpq_objective'(Sign * Variable, Objective), '$clpq_descend'(Objective, [], Result) ),
            [Found]),
    (   Found \== [] -> Least = Found
    ;   '$clpq_network_bounds'(Variable, Bounds)
    ->  once(( member(Bound, Bounds), clpq_least_by_bound(Bound, Sign, Least) ))
    ;   clpq_least(Sign * Variable, [], Least, _)
    ).

clpq_least_by_bound(_ >= Low, 1, Low).
clpq_least_by_bound(_ > Low, 1, Low).
clpq_least_by_bound(_ =< High, -1, -High).
clpq_least_by_bound(_ < High, -1, -High).

clpq_is_linear(Expression) :- \+ '$clpq_objective'(Expression, nonlinear).

% Runs the goal again when any variable of the expression is bound.
clpq_wait(Expression, Goal) :-
    term_variables(Expression, [Variable|Variables]),
    clpq_any_bound(Variables, Variable, Condition),
    when(Condition, Goal).

clpq_any_bound([], Variable, nonvar(Variable)).
clpq_any_bound([Next|Variables], Variable, (nonvar(Variable) ; Condition)) :-
    clpq_any_bound(Variables, Next, Condition).

clpq_least(Expression, Vector, Least, Vertex) :-
    findall(Value-Values,
            (   '$clpq_objective'(Expression, Objective),
                clpq_descend(Objective, Vector, Value),
                clpq_values(Vector, Values)
            ),
            [Least-Vertex]).

clpq_descend(Objective, Vector, Least) :-
    '$clpq_descend'(Objective, Vector, Result),
    (   Result == [] -> clpq_descend(Objective, Vector, Least) ; Least = Result ).

clpq_values([], []).
clpq_values([Expression|Expressions], [Value|Values]) :-
    '$clpq_value'(Expression, Value),
    clpq_values(Expressions, Values).

%!  bb_inf(+Integers, +Expression, -Infimum, -Vertex) is semidet.
%   The infimum where the variables in Integers are whole, and their values there. By branch and bound.
bb_inf(Integers, Expression, Infimum) :- bb_inf(Integers, Expression, Infimum, _).

bb_inf(Integers, Expression, Infimum, Vertex) :-
    must_be(list, Integers),
    (   clpq_is_linear(Expression)
    ->  clpq_branch(clpq_round_bounds(Integers), Integers, Expression, none, best(Least, Vertex)),
        {Infimum = Least}
    ;   clpq_wait(Expression, bb_inf(Integers, Expression, Infimum, Vertex))
    ).

clpq_round_bounds([]).
clpq_round_bounds([Integer|Integers]) :-
    (   clpq_least(Integer, [], Low, _) -> Ceiling is ceiling(Low), {Integer >= Ceiling} ; true ),
    (   clpq_least(-Integer, [], High, _) -> Floor is floor(-High), {Integer =< Floor} ; true ),
    clpq_round_bounds(Integers).

% Best is the better of Best0 and the best solution under Choice.
:- meta_predicate clpq_branch(0, ?, ?, ?, ?).
clpq_branch(Choice, Integers, Expression, Best0, Best) :-
    findall(Found, once((Choice, clpq_improve(Integers, Expression, Best0, Found))), Results),
    (   Results = [Better] -> Best = Better ; Best = Best0 ).

clpq_improve(Integers, Expression, Best0, Best) :-
    clpq_least(Expression, Integers, Least, Vertex),
    \+ ( Best0 = best(Known, _), Known =< Least ),
    (   clpq_fractional(Integers, Vertex, Integer, Value)
    ->  Floor is floor(Value),
        clpq_branch({Integer =< Floor}, Integers, Expression, Best0, Best1),
        clpq_branch({Integer >= Floor + 1}, Integers, Expression, Best1, Best)
    ;   \+ \+ clpq_equate(Integers, Vertex)
    ->  Best = best(Least, Vertex)
    ;   % The vertex lies on a strict bound or a disequation.
        clpq_unfixed(Integers, Vertex, Integer, Value)
    ->  clpq_branch({Integer = Value}, Integers, Expression, Best0, Best1),
        clpq_branch({Integer =< Value - 1}, Integers, Expression, Best1, Best2),
        clpq_branch({Integer >= Value + 1}, Integers, Expression, Best2, Best)
    ).

clpq_fractional([First|Integers], [Own|Values], Integer, Value) :-
    (   integer(Own) -> clpq_fractional(Integers, Values, Integer, Value) ; Integer = First, Value = Own ).

clpq_unfixed([First|Integers], [Own|Values], Integer, Value) :-
    (   entailed(First = Own) -> clpq_unfixed(Integers, Values, Integer, Value)
    ;   Integer = First, Value = Own
    ).

clpq_equate([], []).
clpq_equate([Expression|Expressions], [Value|Values]) :-
    {Expression = Value},
    clpq_equate(Expressions, Values).

%!  dump(+Variables, +Names, -Constraints) is det.
%   The projection of the store on Variables, with Names in their place.
dump(Variables, Names, Constraints) :-
    must_be(list(var), Variables),
    '$clpq_project'(dump, Variables, Projected),
    copy_term_nat(Variables-Projected, Names-Constraints).

%!  ordering(+Order) is det.
%   Advice on how to print equations, which older programs give. Here the order of dump/3's list decides.
ordering(Order) :-
    must_be(nonvar, Order),
    '$warn_once'("ordering/1 has no effect: the order of the variables given to dump/3 decides").

clp_type(Variable, clpq) :- get_attr(Variable, clpq, _).
