% Call abstraction, hooks that go wrong, and subsumption among many answers.
:- chr_constraint le/2, seed/1, shoot/1, onto/1.
onto([_, X]) \ le(A, B) <=> ( var(A), A \== X ; var(B), B \== X ) | true.
onto(_) <=> true.
le(A, A) <=> true.
le(A, B) <=> number(A), number(B) | A =< B.
le(A, X) \ le(B, X) <=> number(A), number(B), A >= B | true.
le(X, A) \ le(X, B) <=> number(A), number(B), A =< B | true.
le(A, B) \ le(A, B) <=> true.
le(A, B), le(B, C) ==> le(A, C).
seed(X) ==> shoot(X).

% Without the caller's bound, counting would never end.
:- table_chr count(chr) with [call_abstraction(project)].
count(N) :- climb(0, N).
climb(I, N) :- le(I, N), ( N = I ; J is I + 1, climb(J, N) ).
:- table_chr tens(chr) with [call_abstraction(round_up)].
tens(N) :- climb(0, N).
round_up([N], Goals, [le(N, Ten)]) :- member(le(M, Bound), Goals), M == N, Ten is (Bound + 9) // 10 * 10.

:- table_chr broken(chr) with [canonical_form(divide)].
broken(X) :- le(X, 1).
divide(_, _) :- _ is 1 / 0.

:- table_chr tidy with [canonical_form(without_b)].
tidy :- seed(a), le(b, c).
without_b(Goals, Kept) :- exclude(==(le(b, c)), Goals, Kept).

:- table_chr many(_).
many(s(K, X)) :- between(1, 3000, K), member(Bound, [5, 9, 7]), le(X, Bound).
many(s(7, _)).
many(s(8, 3)).
many(s(9, 30)).

:- table_chr fed(_, chr) with [projection(onto)].
fed(a, X) :- le(X, 1).
fed(a, X) :- le(X, 2).
fed(b(Bound), X) :- fed(Key, Y), Key == a, find_chr_constraint(le(Z, Bound)), Z == Y, le(X, 0).

tables(Name, Count) :- aggregate_all(count, (current_table(Goal, _), functor(Goal, Name, _)), Count).

%! findall(N, (le(N, 4), count(N)), R)
%= [0,1,2,3,4]
%! findall(N, (le(N, 2), count(N)), Ns), tables(count, Tables), R = Ns-Tables
%= [0,1,2]-1
%! findall(N, (le(N, 5), count(N)), Ns), tables(count, Tables), R = Ns-Tables
%= [0,1,2,3,4,5]-2
%! findall(N, (member(Bound, [1, 3]), le(N, Bound), tens(N)), Ns), tables(tens, Tables), R = Ns-Tables
%= [0,1,0,1,2,3]-1
%! catch(broken(_), error(evaluation_error(_), context(R, _)), true)
%= divide/2
%! tidy, findall(C, find_chr_constraint(C), Store), msort(Store, R)
%= [seed(a),shoot(a)]
%! aggregate_all(count, many(_), R)
%= 3001
%! findall(Key, fed(Key, _), R)
%= [a,b(2)]
