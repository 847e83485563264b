% What each constraint does, its errors, and the order in which labeling finds solutions.
:- use_module(library(clpfd)).

doms(Variables, Text) :- maplist(fd_dom, Variables, Domains), format(atom(Text), "~w", [Domains]).
formal(Goal, Name) :- catch(( Goal -> Name = yes ; Name = no ), error(Formal, _), functor(Formal, Name, _)).
order(Options, Found) :- X in 1..3, Y in 0..1, findall(X-Y, labeling(Options, [X, Y]), Found).
count(Variables, Count) :- aggregate_all(count, label(Variables), Count).

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

send([S, E, N, D, M, O, R, Y]) :-
    [S, E, N, D, M, O, R, Y] ins 0..9, all_different([S, E, N, D, M, O, R, Y]), S #\= 0, M #\= 0,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E #= 10000*M + 1000*O + 100*N + 10*E + Y.

%? send(Vs), doms(Vs, R)
%= '[9..9,4..7,5..8,2..8,1..1,0..0,2..8,2..8]'
%? factorial(25, R)
%= 15511210043330985984000000
%? factorial(R, 15511210043330985984000000)
%= 25
%? factorial(_, 100)
%= failed
%! X in 1..3 \/ 7..9, Y #= 10 - X, Z #= abs(Y - 5), X #\= 8, doms([X, Y, Z], R)
%= '[1..3\\/7\\/9,1\\/3\\/7..9,2..4]'
%? X * X #= 144, doms([X], R)
%= '[-12\\/12]'
%? 2 ^ R #= 2 ^ 200
%= 200
%? R ^ 3 #= -27
%= -3
%? X #= Y, ( X == Y -> R = same ; R = apart )
%= same
%? X #\= Y, X = Y
%= failed
%? X + Y #= 6, X = Y, R = X
%= 3
%? 2 * X + 4 * Y #= 7
%= failed
%? X #> Y, Y #> X, X #> 0, R = ended
%= ended
%? X #> Y, Y #> X, X in 0..1000
%= failed
%! X #> Y, Y #> X, X in 0..1000000000000000000, R = ended
%= ended
%! X #> X * Y, Y #> 1, X #> 1, R = ended
%= ended
%? X in 1152921504606846974..1152921504606846977, Y #= X + 1, findall(Y, label([X]), R)
%= [1152921504606846975,1152921504606846976,1152921504606846977,1152921504606846978]
%? R #= -1152921504606846976 // -1
%= 1152921504606846976
%? X in 0..5, freeze(X, R = woken), X #> 4
%= woken
%? X in 0..5, dif(X, Y), Y = 5, X #> 4
%= failed
%? X in 1..5, X #< Y, copy_term(X-Y, A-B), A = 5, doms([Y, B], R)
%= '[2..sup,6..sup]'
%? R #<==> _ // 0 #= 1
%= 0
%? #\ 1 // X #= 1, X in -1..1, findall(X, label([X]), R)
%= [-1,0]
%? X #= 1 #\/ X #= 5, X #> 1, R = X
%= 5
%? B #<==> X in 2..4, B = 0, doms([X], R)
%= '[inf..1\\/5..sup]'
%! [X, Y] ins 1..2, Z #> 0, all_distinct([X, Y, Z]), doms([Z], R)
%= '[3..sup]'
%? element(I, [10, 20, 30], V), V #> 15, doms([I, V], R)
%= '[2..3,20\\/30]'
%? tuples_in([[X, Y]], [[1, 2], [1, 5], [4, 0]]), Y #> 1, doms([X, Y], R)
%= '[1..1,2\\/5]'
%? scalar_product([2, 3], [X, Y], #=, 12), [X, Y] ins 0..sup, findall(X-Y, label([X, Y]), R)
%= [0-4,3-2,6-0]
%? length(Vs, 6), circuit(Vs), count(Vs, R)
%= 120
%? length(Vs, 4), global_cardinality(Vs, [1-2, 3-_, 5-1]), count(Vs, R)
%= 12
%? length(Vs, 3), Vs ins 1..4, chain(Vs, #<), count(Vs, R)
%= 4
%? length(Vs, 3), Vs ins 0..4, serialized(Vs, [1, 2, 2]), count(Vs, R)
%= 18
%? [A, B, C] ins 0..4, cumulative([task(A, 3, _, 1, _), task(B, 2, _, 1, _), task(C, 2, _, 2, _)], [limit(2)]), count([A, B, C], R)
%= 23
%? [X, Y] ins 0..2, disjoint2([r(X, 2, Y, 2), r(0, 1, 0, 1)]), count([X, Y], R)
%= 8
%? length(Vs, 3), automaton(Vs, [source(a), sink(c)], [arc(a, 0, a), arc(a, 1, b), arc(b, 0, a), arc(b, 1, c), arc(c, 0, c), arc(c, 1, c)]), findall(Vs, label(Vs), R)
%= [[0,1,1],[1,1,0],[1,1,1]]
%? zcompare(R, X, 3), X #> 5
%= >
%? zcompare(O, X, 3), O = (<), doms([X], R)
%= '[inf..2]'
%? transpose([[1, 2, 3], [4, 5, 6]], R)
%= [[1,4],[2,5],[3,6]]
%? order([ff], R)
%= [1-0,2-0,3-0,1-1,2-1,3-1]
%? order([down, enum], R)
%= [3-1,3-0,2-1,2-0,1-1,1-0]
%? order([min], R)
%= [1-0,2-0,3-0,1-1,2-1,3-1]
%? order([max, bisect], R)
%= [1-0,1-1,2-0,2-1,3-0,3-1]
%? [X, Y] ins 1..2, findall(X-Y, labeling([max(X), min(Y)], [X, Y]), R)
%= [2-1,2-2,1-1,1-2]
%! R in 0..1000000000, once(labeling([max(R)], [R]))
%= 1000000000
%? maplist(formal, [_ #= a, _ #= 1.0, _ #= 4 / 2, _ in a, a in 1..2, _ in _, _ in 3..1, _ #= 2 ^ -1, _ #= 1 mod 0], R)
%= [domain_error,domain_error,domain_error,domain_error,type_error,instantiation_error,no,no,no]
%? maplist(formal, [label([_]), label([a]), labeling([fast], []), labeling([ff, ffc], []), (X #> 1, X = a)], R)
%= [instantiation_error,type_error,domain_error,domain_error,type_error]
%? maplist(formal, [#\ a, 2 #<==> _, sum([a], #=, 1), sum([], is, 0), all_different(a), fd_dom(a, _)], R)
%= [domain_error,domain_error,type_error,domain_error,type_error,type_error]
%! X = X + 1, _ #= X
%= error(domain_error)
%! numlist(1, 200000, Ns), foldl([N, S, S + N]>>true, Ns, X, Sum), Sum #= 0, R = X
%= -20000100000
