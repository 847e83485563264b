% Systems that are long, deep or dense, in little memory.
:- use_module(library(clpq)).

chain(Count, First, Last) :- length(Variables, Count), foldl(follow, Variables, First, Last).
follow(Next, Previous, Next) :- {Next >= Previous + 1}.

count_down(0, _) :- !.
count_down(Steps, N) :- {N >= 1, M = N - 1}, Left is Steps - 1, count_down(Left, M).

running_total(X, Before, After) :- {X >= 0, After = Before + X}.
add_left(X, Sum, Sum + X).
add_right(X, Sum, X + Sum).

% Hilbert's matrix, whose inverse has large entries. The solution is all ones.
hilbert(Size, Relation, Variables) :-
    length(Variables, Size),
    numlist(1, Size, Rows),
    maplist(hilbert_row(Relation, Variables), Rows).

hilbert_row(Relation, Variables, Row) :-
    foldl(hilbert_term, Variables, Row-0, _-Sum),
    Constraint =.. [Relation, Sum, 0],
    {Constraint}.
hilbert_term(X, Divisor-Sum, Next-(Sum + (X - 1) / Divisor)) :- Next is Divisor + 1.

%m 64
%! chain(2000, X, Y), dump([X, Y], [x, y], R)
%= [x-y=< -2000]
%! chain(2000, X, Y), {X >= 5}, \+ \+ {Y =< 2006}, entailed(X > 4), R = yes
%= yes
%! length(Xs, 1000), maplist([X]>>{X >= 0, X =< 5000}, Xs), foldl(follow, Xs, 0, _), dump(Xs, _, C), length(C, R)
%= 1001
%! count_down(2000, N), inf(N, R)
%= 2000
%! length(Xs, 1000), foldl(running_total, Xs, 0, R), maplist(=(2), Xs)
%= 2000
%! length(Xs, 3000), maplist(=(X), Xs), foldl(add_left, Xs, 0, A), foldl(add_right, Xs, 0, B), {A + B = 3}, R = X
%= 1r2000

% These make several million cells in one call, so they pause, and their pivots come under Bland's rule.
%m 128
%! chain(800, X, Y), {X >= 0, Y =< 800}, R = X-Y
%= 0-800
%! chain(800, X, Y), {Y =< X + 799}
%= failed
%! chain(1500, X, Y), {X >= 1r2}, inf(2 * Y, R)
%= 3001
%! length(Xs, 2000), maplist([X]>>{X >= 0, X < 5000}, Xs), foldl(follow, Xs, F, L), {F > 0}, inf(L, I), sup(F, S), R = I-S
%= 2000-3000
%! chain(2000, X, Y), {X >= 0}, sup(X, R)
%= failed

%! hilbert(20, =, Xs), sort(Xs, R)
%= [1]
%! hilbert(12, >=, Xs), foldl(hilbert_term, Xs, 12-0, _-Sum), inf(Sum, R)
%= 0
