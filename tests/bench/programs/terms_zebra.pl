% The zebra puzzle: unification of partial structures, and deep backtracking.
street(Houses) :-
    Houses = [house(_, norwegian, _, _, _), _, house(_, _, _, milk, _), _, _],
    among(house(red, english, _, _, _), Houses),
    among(house(_, spanish, dog, _, _), Houses),
    among(house(green, _, _, coffee, _), Houses),
    among(house(_, ukrainian, _, tea, _), Houses),
    left_of(house(ivory, _, _, _, _), house(green, _, _, _, _), Houses),
    among(house(_, _, snails, _, old_gold), Houses),
    among(house(yellow, _, _, _, kools), Houses),
    beside(house(_, _, _, _, chesterfields), house(_, _, fox, _, _), Houses),
    beside(house(_, _, _, _, kools), house(_, _, horse, _, _), Houses),
    among(house(_, _, _, juice, lucky_strike), Houses),
    among(house(_, japanese, _, _, parliaments), Houses),
    beside(house(_, norwegian, _, _, _), house(blue, _, _, _, _), Houses),
    among(house(_, _, zebra, _, _), Houses),
    among(house(_, _, _, water, _), Houses).

among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).
left_of(A, B, [A, B|_]).
left_of(A, B, [_|Xs]) :- left_of(A, B, Xs).
beside(A, B, [A, B|_]).
beside(A, B, [B, A|_]).
beside(A, B, [_|Xs]) :- beside(A, B, Xs).

sizes(200, 2000).
setup(_).
bench(N, N, Owners) :-
    findall(Owner, (between(1, N, _), street(Houses), among(house(_, Owner, zebra, _, _), Houses)), All),
    sort(All, Owners).
