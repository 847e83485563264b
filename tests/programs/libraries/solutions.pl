% All solutions, some solutions, and aggregates.
age(peter, 7). age(ann, 11). age(pat, 8). age(tom, 5). age(mike, 11).
open_key(f(_, _), 1). open_key(f(X, X), 2). open_key(f(_, _), 3).

%? findall(A-Ps, bagof(P, age(P, A), Ps), R)
%= [5-[tom],7-[peter],8-[pat],11-[ann,mike]]
%? setof(A, P^age(P, A), R)
%= [5,7,8,11]
%? setof(A-Ps, setof(P, age(P, A), Ps), R)
%= [5-[tom],7-[peter],8-[pat],11-[ann,mike]]
%? findall(Ns, bagof(N, open_key(_, N), Ns), L), msort(L, R)
%= [[1,3],[2]]
%? bagof(_, fail, R)
%= failed
%? bagof(_, _, R)
%= error(instantiation_error)
%! setof(X, member(X, [a]), not_a_list)
%= error(type_error)
%? findall(X, member(X, [1, 2]), R, [end])
%= [1,2,end]
%? findall(L, findnsols(2, X, between(1, 5, X), L), R)
%= [[1,2],[3,4],[5]]
%? findall(L, findnsols(2, X, between(1, 4, X), L), R)
%= [[1,2],[3,4]]
%? findall(L, findnsols(2, X, ( between(1, 4, X) ; fail ), L), R)
%= [[1,2],[3,4],[]]
%? findall(L, findnsols(2, _, fail, L), R)
%= [[]]
%? aggregate_all(count, age(_, _), R)
%= 5
%? aggregate_all(sum(A * 2), age(_, A), R)
%= 84
%? aggregate_all(max(A + 1), age(_, A), R)
%= 12
%? aggregate_all(max(A), member(A, []), R)
%= failed
%? aggregate_all(min(A, P), age(P, A), R)
%= min(5,tom)
%? aggregate_all(max(A, P), age(P, A), R)
%= max(11,ann)
%! aggregate_all(max(P), age(P, _), R)
%= tom
%! aggregate_all(max(A-P), age(P, A), R)
%= 11-mike
%? aggregate_all(r(count, sum(A), set(A), bag(P)), age(P, A), R)
%= r(5,42,[5,7,8,11],[peter,ann,pat,tom,mike])
%? aggregate_all(count, A, age(_, A), R)
%= 4
%? aggregate_all(nonsense, true, R)
%= error(domain_error)
%? findall(A-N, aggregate(count, P^age(P, A), N), R)
%= [5-1,7-1,8-1,11-2]
%? aggregate(count, fail, R)
%= failed
%? aggregate(sum(A), P, age(P, A), R)
%= 42
%? findall(X, limit(2, offset(3, between(1, inf, X))), R)
%= [4,5]
%? findall(X, limit(0, member(X, [1])), R)
%= []
%? findall(N-X, call_nth(member(X, [a, b]), N), R)
%= [1-a,2-b]
%? call_nth(between(10, inf, R), 3)
%= 12
%? findall(P, distinct(A, age(P, A)), R)
%= [peter,ann,pat,tom]
%? aggregate_all(count, distinct(Y, ( between(1, 3000, X), Y is X mod 700 )), R)
%= 700
%? aggregate_all(count, distinct(K, open_key(K, _)), R)
%= 2
%? findall(P, order_by([desc(A), asc(P)], age(P, A)), R)
%= [ann,mike,pat,peter,tom]
%? findall(A-Ps, group_by(A, P, age(P, A), Ps), R)
%= [5-[tom],7-[peter],8-[pat],11-[ann,mike]]
%? foreach(member(X, [1, 2]), dif(X, R)), member(R, [1, 2, 3])
%= 3
%? foreach(between(1, 3, X), member(X, R)), length(R, _)
%= [1,2,3]
