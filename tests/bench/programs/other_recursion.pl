% Deep and wide arithmetic recursion with guards and cuts.
tak(X, Y, Z, A) :- X =< Y, !, A = Z.
tak(X, Y, Z, A) :-
    X1 is X - 1, Y1 is Y - 1, Z1 is Z - 1,
    tak(X1, Y, Z, A1), tak(Y1, Z, X, A2), tak(Z1, X, Y, A3), tak(A1, A2, A3, A).
sum_to(0, 0).
sum_to(N, Sum) :- N > 0, M is N - 1, sum_to(M, Part), Sum is Part + N.

sizes(3, 30).
setup(_).
bench(N, N, Total) :-
    aggregate_all(sum(A + B), (between(1, N, _), tak(24, 16, 8, A), once(sum_to(500000, B))), Total).
