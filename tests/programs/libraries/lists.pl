% Lists, higher-order calls, pairs and type checks: results, order of solutions, errors and determinism.
all(Goal, Shown) :- findall(Goal, limit(6, Goal), Shown), numbervars(Shown, 0, _).
det(Goal) :- call_cleanup(Goal, Done = true), ( Done == true -> true ; !, fail ).
formal(Goal, Formal) :- catch(( Goal -> Formal = yes ; Formal = no ), error(Formal, _), true).
by_length(Order, A, B) :- atom_length(A, M), atom_length(B, N), compare(Order, M, N).

%? all(length([a|_], _), R)
%= [length([a],1),length([a,A],2),length([a,B,C],3),length([a,D,E,F],4),length([a,G,H,I,J],5),length([a,K,L,M,N,O],6)]
%? maplist(formal, [length(_, -1), length(a, _), length([a|b], _), length(_, a), length([a], 2)], R)
%= [domain_error(not_less_than_zero,-1),type_error(list,a),type_error(list,[a|b]),type_error(integer,a),no]
%? length([a, b|_], 1)
%= failed
%! length(L, L)
%= error(resource_error)
%? L = [a|L], length(L, R)
%= error(type_error)
%? all(append(_, _, [1, 2]), R)
%= [append([],[1,2],[1,2]),append([1],[2],[1,2]),append([1,2],[],[1,2])]
%? append([[1], [], [2, 3]], R)
%= [1,2,3]
%? all(select(_, [a, b, c], _), R)
%= [select(a,[a,b,c],[b,c]),select(b,[a,b,c],[a,c]),select(c,[a,b,c],[a,b])]
%? all(select(x, _, [a, b]), R)
%= [select(x,[x,a,b],[a,b]),select(x,[a,x,b],[a,b]),select(x,[a,b,x],[a,b])]
%? all(select(a, [a, b, a], z, _), R)
%= [select(a,[a,b,a],z,[z,b,a]),select(a,[a,b,a],z,[a,b,z])]
%? all(permutation([1, 2, 3], _), R)
%= [permutation([1,2,3],[1,2,3]),permutation([1,2,3],[1,3,2]),permutation([1,2,3],[2,1,3]),permutation([1,2,3],[2,3,1]),permutation([1,2,3],[3,1,2]),permutation([1,2,3],[3,2,1])]
%? all(permutation(_, [1, 2, 3]), R)
%= [permutation([1,2,3],[1,2,3]),permutation([1,3,2],[1,2,3]),permutation([2,1,3],[1,2,3]),permutation([3,1,2],[1,2,3]),permutation([2,3,1],[1,2,3]),permutation([3,2,1],[1,2,3])]
%? findall(L, reverse(L, [1, 2, 3]), R)
%= [[3,2,1]]
%? all(nth1(_, [a, b], _), R)
%= [nth1(1,[a,b],a),nth1(2,[a,b],b)]
%? all(nth0(_, _, x, [a, b]), R)
%= [nth0(0,[x,a,b],x,[a,b]),nth0(1,[a,x,b],x,[a,b]),nth0(2,[a,b,x],x,[a,b])]
%? maplist(formal, [nth0(a, [], _), nth1(0, [a], _), nth0(-1, [a], _), nth0(5, [a], _), memberchk(a, b)], R)
%= [type_error(integer,a),no,no,no,type_error(list,b)]
%? all(nextto(_, _, [1, 2, 3]), R)
%= [nextto(1,2,[1,2,3]),nextto(2,3,[1,2,3])]
%? det(( member(X, [a]), last([1, 2], Y), nth1(2, [a, b, c], Z), select(W, [w], _) )), R = [X, Y, Z, W]
%= [a,2,b,w]
%? flatten([a, [b, [], [[c]]], d], R)
%= [a,b,c,d]
%? delete([f(1), g(2), f(3)], f(_), R)
%= [g(2)]
%? clumped([a, a, b, a], R)
%= [a-2,b-1,a-1]
%? list_to_set([b, a, 1, 1.0, b, 1], R)
%= [b,a,1,1.0]
%? subtract([a, b, c], [b], S), union([a, b], [c, a], U), intersection([a, b], [b], I), R = [S, U, I]
%= [[a,c],[b,c,a],[b]]
%? sum_list([1, 2.5], S), max_list([1, 3, 2], M), min_member(N, [b, 2, f(a)]), max_member(O, [b, a]), R = [S, M, N, O]
%= [3.5,3,2,b]
%? max_member(@>=, R, [2, 1, 3])
%= 1
%? numlist(2, 5, R)
%= [2,3,4,5]
%? numlist(2, 1, R)
%= failed
%? predsort(by_length, [ccc, a, bb, d, ee], R)
%= [a,bb,ccc]
%? det(maplist(plus, [1, 2], [3, 4], R))
%= [4,6]
%? foldl([X, Y, A, B]>>(B is A + X * Y), [1, 2], [3, 4], 0, R)
%= 11
%? scanl(plus, [1, 2, 3], 0, R)
%= [0,1,3,6]
%? partition([X]>>(X < 2), [1, 2, 3], A, B), partition([Y, O]>>compare(O, Y, 2), [1, 2, 3], C, D, E), R = [A, B, C, D, E]
%= [[1],[2,3],[1],[2],[3]]
%? convlist([X, Y]>>(integer(X), Y is X * X), [2, a, 3], R)
%= [4,9]
%? maplist({R}/[X]>>(R = X), [a, a])
%= a
%? maplist([X]>>(Y = X), [a, b]), ( var(Y) -> R = copied ; R = Y )
%= copied
%? call([X]>>succ(X), 1, R)
%= 2
%? call([_, _]>>true, 1)
%= error(domain_error)
%? transpose_pairs([a-2, b-1, c-2], T), group_pairs_by_key(T, R)
%= [1-[b],2-[a,c]]
%? det(pairs_keys_values(R, [a, b], [1, 2]))
%= [a-1,b-2]
%? maplist(formal, [must_be(positive_integer, 0), must_be(nonneg, a), must_be(list, [a|_]), must_be(var, a)], R)
%= [type_error(positive_integer,0),type_error(nonneg,a),instantiation_error,uninstantiation_error(a)]
%? maplist(formal, [must_be(list(integer), [1, a]), must_be(oneof([a]), b), must_be(between(1, 3), 4)], R)
%= [type_error(integer,a),type_error(oneof([a]),b),type_error(between(1,3),4)]
%? maplist(formal, [must_be(boolean, 1), must_be(callable, 1), must_be(shape, 1), must_be(ground, f(_))], R)
%= [type_error(boolean,1),type_error(callable,1),existence_error(type,shape),instantiation_error]
%? maplist(formal, [must_be(list, a), must_be(chars, [a]), must_be(between(1, inf), 9), must_be(pair, a)], R)
%= [type_error(list,a),yes,yes,type_error(pair,a)]
%? option(a(X), [b(1), a = 2]), option(c(Y), [], 3), select_option(b(_), [b(1), d(2)], O), R = [X, Y, O]
%= [2,3,[d(2)]]
%? merge_options([a(1), c(3)], [a(2), b(2)], R)
%= [a(1),b(2),c(3)]
%? findall(S, sub_term(S, f(g(a), b)), R)
%= [f(g(a),b),g(a),a,b]
%? mapsubterms([a, z]>>true, f(a, g(a, b)), R)
%= f(z,g(z,b))
%? reset_gensym, gensym(a, X), gensym(a, Y), R = X-Y
%= a1-a2
%? numlist(1, 50, L), random_permutation(L, P), ( P \== L, msort(P, L) -> R = shuffled ; R = P )
%= shuffled
%? randset(5, 5, R)
%= [1,2,3,4,5]
%? random_select(X, [a, b, c], Rest), msort([X|Rest], R)
%= [a,b,c]
