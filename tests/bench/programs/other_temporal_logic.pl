% Checking temporal formulas of a bounded buffer: a table for each state and formula, with negation.
:- table reachable/1, step/2, holds/2.

reachable(state(idle, idle, [], 0, 0)).
reachable(T) :- reachable(S), step(S, T).

step(state(idle, C, Queue, Made, Used), state(holding(Item), C, Queue, More, Used)) :-
    limit(Limit), Made < Limit, More is Made + 1, member(Item, [red, blue]).
step(state(holding(Item), C, Queue, Made, Used), state(idle, C, Longer, Made, Used)) :-
    length(Queue, Length), Length < 4, append(Queue, [Item], Longer).
step(state(P, idle, [Item|Queue], Made, Used), state(P, using(Item), Queue, Made, Used)).
step(state(P, using(_), Queue, Made, Used), state(P, idle, Queue, Made, More)) :- More is Used + 1.
step(state(idle, idle, [], Made, Made), state(idle, idle, [], 0, 0)).

holds(state(_, _, [], _, _), empty).
holds(state(_, _, [_, _, _, _], _, _), full).
holds(S, not(F)) :- tnot(holds(S, F)).
holds(S, and(F, G)) :- holds(S, F), holds(S, G).
holds(S, possibly(F)) :- holds(S, F).
holds(S, possibly(F)) :- step(S, T), holds(T, possibly(F)).
holds(S, always(F)) :- holds(S, not(possibly(not(F)))).

:- dynamic limit/1.
sizes(100, 1000).
setup(N) :- assertz(limit(N)).
bench(N, N, Count) :-
    aggregate_all(count, (reachable(S), holds(S, and(not(full), always(possibly(empty))))), Count).
