% Tables over integer constraints and delayed goals.
:- use_module(library(clpfd)).
:- table fib/2, cost/3, reach/3, even/1, other/1.

fib(0, 0).
fib(1, 1).
fib(N, F) :-
    N #> 1, N1 #= N - 1, N2 #= N - 2,
    F1 #>= 1, F2 #>= 0, F #= F1 + F2, F #>= N1,
    fib(N1, F1), fib(N2, F2).

road(a, b, 3). road(b, a, 4). road(b, c, 10).
cost(X, Y, C) :- road(X, Y, C).
cost(X, Y, C) :- C #= C1 + C2, C1 #> 0, C2 #> 0, cost(X, Z, C1), road(Z, Y, C2).

step(a, b, X, Y) :- X #< 10, Y #= X.
step(b, a, X, Y) :- X #> 0, Y #= X + 1.
step(b, c, X, Y) :- X #> 3, Y #= X.
reach(A, A, _).
reach(A, C, X) :- step(A, B, X, Y), reach(B, C, Y).

even(X) :- X #= 2 * _.
even(X) :- even(X).

other(X) :- dif(X, a).
other(X) :- other(X), dif(X, b), dif(X, _).

%! fib(20, R)
%= 6765
%! findall(N, fib(N, 610), R)
%= [15]
%! fib(_, 611)
%= failed
%! C #< 30, findall(C, cost(a, c, C), Cs), msort(Cs, R)
%= [13,20,27]
%! findall(L-H, ( reach(a, c, X), fd_inf(X, L), fd_sup(X, H) ), R)
%= [1-9]
%! findall(X, ( even(X), X in 1..5, label([X]) ), R)
%= [2,4]
%! findall(X, ( other(X), member(X, [a, b]) ), R)
%= [b]

% Each trip round the loop posts the same constraint, with new locals for its parts. Only variants are dropped.
:- table_chr reposted(_, _, _) with [subsumption(false)].
reposted(_, _, _).
reposted(Kind, X, Y) :- with_locals(Kind, X, Y), reposted(Kind, X, Y).
with_locals(truth, X, Y) :- X #= 1 #\/ Y #> X.
with_locals(member, X, Y) :- X in 1..2 #\/ Y in 4..5.
with_locals(function, X, Y) :- abs(X - Y) #> 2.
with_locals(nested, X, Y) :- (X * Y + 1) mod 3 #\= X mod 2.
with_locals(element, X, Y) :- element(X, [Y, 2, 7], Z), Z * Z #> Y.

%! findall(Kind, ( member(Kind, [truth, member, function, nested, element]), aggregate_all(count, reposted(Kind, _, _), N), N =< 3 ), R)
%= [truth,member,function,nested,element]
%! setof(X-Y, ( reposted(truth, X, Y), fd_var(X), [X, Y] ins 0..2, label([X, Y]) ), R)
%= [0-1,0-2,1-0,1-1,1-2]
