% A depth-counting meta-interpreter over clause/2, running a sort and a search.
:- dynamic qsort/3, split/4, hanoi/5.
qsort([], Sorted, Sorted).
qsort([P|Xs], Sorted, Tail) :- split(Xs, P, Low, High), qsort(Low, Sorted, [P|Middle]), qsort(High, Middle, Tail).
split([], _, [], []).
split([X|Xs], P, [X|Low], High) :- X =< P, split(Xs, P, Low, High).
split([X|Xs], P, Low, [X|High]) :- X > P, split(Xs, P, Low, High).
hanoi(0, _, _, _, 0).
hanoi(N, A, B, C, Moves) :-
    N > 0, M is N - 1, hanoi(M, A, C, B, X), hanoi(M, C, B, A, Y), Moves is X + Y + 1.

solve(true, Steps, Steps) :- !.
solve((A, B), Before, After) :- !, solve(A, Before, Middle), solve(B, Middle, After).
solve(Goal, Steps, Steps) :- is_primitive(Goal), !, call(Goal).
solve(Goal, Before, After) :- clause(Goal, Body), Next is Before + 1, solve(Body, Next, After).
is_primitive(_ =< _). is_primitive(_ > _). is_primitive(_ is _).

sizes(60, 600).
setup(_).
bench(N, Steps, Steps) :-
    findall(X, (between(1, 500, I), X is I * 7919 mod 1009), Xs),
    aggregate_all(sum(S), (between(1, N, _), once(solve((qsort(Xs, _, []), hanoi(11, a, b, c, _)), 0, S))), Steps).
