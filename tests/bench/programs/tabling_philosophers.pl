% Explicit-state model checking: the answers are compound terms that share structure.
:- table reach/1.
:- dynamic seats/1.
reach(S) :- seats(N), length(S, N), thinking(S).
reach(T) :- reach(S), step(S, T).

thinking([]).
thinking([p(think, free)|Ps]) :- thinking(Ps).

step([p(think, free)|Ps], [p(hungry, held)|Ps]).
step([p(hungry, F), p(Q, free)|Ps], [p(eat, F), p(Q, held)|Ps]).
step([p(eat, _), p(Q, _)|Ps], [p(think, free), p(Q, free)|Ps]).
step([P|Ps], [P|Qs]) :- step(Ps, Qs).

sizes(13, 16).
setup(N) :- assertz(seats(N)).
bench(_, N, N) :- count(reach(_), N).

count(Goal, N) :- findall(x, Goal, Xs), length(Xs, N).
