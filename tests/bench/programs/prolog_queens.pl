% All placements of twelve queens: backtracking and arithmetic.
place([], Qs, Qs).
place(Free, Placed, Qs) :- pick(Free, Q, Rest), safe(Placed, Q, 1), place(Rest, [Q|Placed], Qs).
pick([X|Xs], X, Xs).
pick([X|Xs], Y, [X|Ys]) :- pick(Xs, Y, Ys).
safe([], _, _).
safe([P|Ps], Q, D) :- Q =\= P + D, Q =\= P - D, E is D + 1, safe(Ps, Q, E).

sizes(12, 13).
setup(_).
bench(N, Count, Count) :- numlist(1, N, Rows), count(place(Rows, [], _), Count).

count(Goal, N) :- findall(x, Goal, Xs), length(Xs, N).
