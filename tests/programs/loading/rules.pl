% Arguments that carry a module, and claims of determinism.
:- meta_predicate goal_of(0, -), named(:, -), untouched(0, -).

goal_of(_:Goal, Found) :- Found = Goal.
named(Name, Found) :- Found = Name.
untouched(Goal, Found) :- Found = Goal.

%? goal_of(a, A), goal_of(m:b, B), R = A-B
%= a-b
%? named(a, A), named(m:b, B), R = [A, B]
%= [user:a,m:b]
%! untouched(a, R)
%= a

first(X, Y) :- member(X, [1, 2]), $, Y is X + 1.
first(0, 0).

%? findall(X-Y, first(X, Y), R)
%= [1-2]
%? first(1, 3)
%= error(determinism_error)
%? $(member(_, [1, 2]))
%= error(determinism_error)
%? $(R = 1)
%= 1

goal_expansion(inlined(X), auxiliary(X)) :- compile_aux_clauses([auxiliary(made)]).

expanded(1).
expanded(X) :- inlined(X).

%? findall(X, expanded(X), R)
%= [1,made]
