% A table follows a predicate however it reaches it, and no pure library predicate on the way taints it.
:- table found/2.
:- dynamic fact/1.

way(clause, X) :- clause(fact(X), true).
way(built, X) :- hidden(Goal, X), call(Goal).
way(delayed, X) :- hidden(Goal, X), when(nonvar(Y), Goal), Y = 1.
way(grammar, X) :- hidden(Goal, X), phrase({Goal}, []).
way(cleanup, X) :- hidden(Goal, X), setup_call_cleanup(true, Goal, true).
way(hook, X) :- put_attr(Variable, probe, X), Variable = 1.
way(lambda, X) :- maplist([Y]>>fact(Y), [X]).
way(count, X) :- aggregate_all(count, fact(_), X).
way(distinct, X) :- limit(5, distinct(X, fact(X))).
way(property, X) :- predicate_property(fact(_), number_of_clauses(X)).
way(format, X) :- format(atom(X), "~@", [forall(fact(Y), write(Y))]).
way(negation, X) :- between(1, 2, X), not_exists(fact(X)).
way(debug, X) :- fact(X), debug(topic, "~w", [X]), assertion(X > 0).

hidden(Goal, X) :- atom_string(Name, "fact"), Goal =.. [Name, X].
probe:attr_unify_hook(X, _) :- fact(X).

found(Way, X) :- way(Way, X).

is_stale(Way) :-
    retractall(fact(_)),
    assertz(fact(1)),
    forall(found(Way, _), true),
    assertz(fact(2)),
    findall(X, found(Way, X), Tabled),
    \+ findall(X, way(Way, X), Tabled).

%! findall(Way, (clause(way(Way, _), _), is_stale(Way)), R)
%= []
