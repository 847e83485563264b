% Symbolic differentiation, with a simplifier that matches the shapes of terms.
derive(A + B, X, D + E) :- !, derive(A, X, D), derive(B, X, E).
derive(A - B, X, D - E) :- !, derive(A, X, D), derive(B, X, E).
derive(A * B, X, D * B + A * E) :- !, derive(A, X, D), derive(B, X, E).
derive(A / B, X, (D * B - A * E) / B ^ 2) :- !, derive(A, X, D), derive(B, X, E).
derive(A ^ N, X, D * N * A ^ M) :- !, integer(N), M is N - 1, derive(A, X, D).
derive(exp(A), X, exp(A) * D) :- !, derive(A, X, D).
derive(log(A), X, D / A) :- !, derive(A, X, D).
derive(X, X, 1) :- !.
derive(_, _, 0).

tidy(A + B, T) :- !, tidy(A, C), tidy(B, D), sum(C, D, T).
tidy(A - B, T) :- !, tidy(A, C), tidy(B, D), difference(C, D, T).
tidy(A * B, T) :- !, tidy(A, C), tidy(B, D), product(C, D, T).
tidy(A / B, C / D) :- !, tidy(A, C), tidy(B, D).
tidy(A ^ 1, T) :- !, tidy(A, T).
tidy(A, A).

sum(0, A, A) :- !.
sum(A, 0, A) :- !.
sum(A, B, C) :- integer(A), integer(B), !, C is A + B.
sum(A, B, A + B).
difference(A, 0, A) :- !.
difference(A, B, A - B).
product(0, _, 0) :- !.
product(_, 0, 0) :- !.
product(1, A, A) :- !.
product(A, 1, A) :- !.
product(A, B, A * B).

leaves(T, Before, After) :- atomic(T), !, After is Before + 1.
leaves(T, Before, After) :- T =.. [_|Parts], leaves_of_each(Parts, Before, After).
leaves_of_each([], N, N).
leaves_of_each([T|Ts], Before, After) :- leaves(T, Before, Middle), leaves_of_each(Ts, Middle, After).

nth_derivative(0, T, T) :- !.
nth_derivative(N, T, Result) :- derive(T, x, D), tidy(D, Tidy), M is N - 1, nth_derivative(M, Tidy, Result).

sizes(100, 1000).
setup(_).
bench(N, N, Leaves) :-
    Function = (x ^ 3 + 2 * x) * exp(x * y) / log(x + 1),
    forall(between(1, N, _), nth_derivative(5, Function, _)),
    nth_derivative(5, Function, Fifth), leaves(Fifth, 0, Leaves).
