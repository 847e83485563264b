% Searches give the same partners whether they go through a list, an index or a variable.
:- use_module(library(chr)).
:- chr_constraint item/2, get/2, got/1, drop/1, value/1, probe/2, wide/6, wide_probe/5, pair/1, pair_probe/1.
item(Key, Value) \ get(Key, Result) <=> Result = Value.
get(_, Result) <=> Result = none.
drop(Key) \ item(Key, _) <=> true.
drop(_) <=> true.
probe(below, X), value(Y) ==> Y < X | got(Y).
probe(next, X), value(Y) ==> Y =:= X + 1 | got(Y).
probe(divides, X), value(Y) ==> 0 =:= Y mod X | got(Y).
probe(gap, X), value(Y) ==> X - Y >= 2 | got(Y).
probe(square, X), value(Y) ==> X =< Y * Y | got(Y).
probe(other, X), value(Y) ==> X =\= Y | got(Y).
wide_probe(A, B, C, D, E), wide(A, B, C, D, E, F) ==> got(F).
pair_probe(X), pair(at(X, Y)) ==> got(Y).

found(R) :- findall(X, find_chr_constraint(got(X)), Found), msort(Found, R).
upto(Count, Goal) :- numlist(1, Count, Numbers), maplist(Goal, Numbers).
fill(Count) :- upto(Count, [N]>>item(N, N)).
probed(Test, X, R) :- maplist(value, [-3, 1, 2, 3, 4, Late]), Late = 6, probe(Test, X), found(R).

%? fill(1000), maplist(get, [1, 512, 1000, 1001, 1.0], R)
%= [1,512,1000,none,none]
%? fill(50), X is 1 << 70, Keys = [f(a), "a", 2.5, X, [1, 2]], maplist(item, Keys, [a, b, c, d, e]), Y is 2 ** 70, maplist(get, [f(a), "a", 2.5, Y, [1, 2], a], R)
%= [a,b,c,d,e,none]
%? fill(50), item(f(X, Y), late), get(f(X, Y), A), X = 1, get(f(1, Y), B), get(f(1, 2), C), Y = 2, get(f(1, 2), D), R = [A, B, C, D]
%= [late,late,none,late]
%? item(X, early), fill(50), X = k, get(k, R)
%= early
%? fill(50), ( drop(7), item(99, gone), fail ; maplist(get, [7, 99], R) )
%= [7,none]
%? fill(500), upto(495, drop), item(3, back), maplist(get, [3, 4, 496], R)
%= [back,none,496]
%! fill(50), X = f(X), item(X, cyclic), Y = f(f(Y)), get(Y, R)
%= cyclic
%! fill(50), numlist(1, 5000, Long), append(Long, [X], Key), item(Key, long), X = end, append(Long, [end], Same), get(Same, R)
%= long
%? probed(below, 3, R)
%= [-3,1,2]
%? probed(below, 2.5, R)
%= [-3,1,2]
%? probed(next, 5, R)
%= [6]
%? probed(divides, 3, R)
%= [-3,3,6]
%? probed(gap, 3, R)
%= [-3,1]
%? probed(square, 9, R)
%= [-3,3,4,6]
%? probed(other, 2, R)
%= [-3,1,3,4,6]
%? probed(divides, 0, R)
%= error(evaluation_error)
%? X is 1 << 59, value(X), probe(square, 9), found([Y]), R is msb(Y)
%= 59
%? upto(30, [N]>>wide(a, b, c, d, N, N)), wide_probe(a, b, c, d, 17), found(R)
%= [17]
%? upto(30, [N]>>pair(at(N, N))), pair(in(7, no)), pair(bare), pair(P), P = at(7, late), pair_probe(7), found(R)
%= [7,late]
%? upto(30, [N]>>pair(at(N, N))), pair(at(X, mine)), pair(at(other, X)), pair_probe(X), found(R)
%= [mine]
%? fill(50), item(7, again), drop(8), findall(K-V, (member(K, [7, 8]), find_chr_constraint(item(K, V))), Found), msort(Found, R)
%= [7-7,7-again]
%? fill(50), item(_, open), findall(V, find_chr_constraint(item(7, V)), Found), msort(Found, R)
%= [7,open]
