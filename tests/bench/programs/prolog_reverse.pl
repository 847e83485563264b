% Naive reverse: calls and list construction.
join([], L, L).
join([H|T], L, [H|R]) :- join(T, L, R).
flip([], []).
flip([H|T], R) :- flip(T, S), join(S, [H], R).
down(0, []) :- !.
down(N, [N|T]) :- M is N - 1, down(M, T).
again(0, _) :- !.
again(N, L) :- flip(L, _), M is N - 1, again(M, L).

sizes(400, 4000).
setup(_).
bench(N, N, H) :- down(400, L), again(N, L), flip(L, [H|_]).
