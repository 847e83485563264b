% Each trip round the loop adds a local variable, so only projection makes the table finite.
:- chr_constraint le/2, project/1.

project(Arguments) \ le(A, B) <=> ( is_local(A, Arguments) ; is_local(B, Arguments) ) | true.
project(_) <=> true.

le(A, A) <=> true.
le(A, B), le(B, A) <=> A = B.
le(A, B) \ le(A, B) <=> true.
le(A, B) <=> number(A), number(B) | A =< B.
le(A, B), le(B, C) ==> le(A, C).

is_local(Term, Arguments) :-
    var(Term),
    \+ ( member(Argument, Arguments), Argument == Term ).

:- table_chr path(_, _, chr) with [projection(project)].

path(From, To, X) :- edge(From, To, X).
path(From, To, X) :- path(From, Via, X), path(Via, To, X).

edge(a, a, X) :- le(X, Y), le(Y, 1).

%! findall(From-To-Bound, (path(From, To, X), find_chr_constraint(le(Y, Bound)), Y == X), R)
%= [a-a-1]
%! path(a, a, 2), R = yes
%= failed
