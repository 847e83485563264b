% Undefined answers: their conditions, their residual program, and how they reach callers.
:- table p/0, q/0, some/1, loop/0, support/0, blocked/0, late/1, price(_, min), cheap/1, ring/1, chain/1.
p :- tnot(q).
q :- tnot(p).
some(1).
some(2) :- p.
some(3) :- undefined.
some(4) :- not_exists(some(_)).
% Only answer completion shows that loop is false: it supports itself once tnot(support) is false.
loop :- tnot(support).
loop :- loop.
support :- tnot(blocked).
blocked :- tnot(loop), tnot(support), fail.
late(X) :- member(X, [1, 2]), tnot(late(X)).
late(X) :- late(Y), Y == 1, X = 3.
late(1).
price(tea, 5). price(tea, 3).
cheap(P) :- member(P, [3, 5]), tnot(price(tea, P)).
plain(1).
:- table_chr vague(chr).
vague(X) :- member(X, [1, 2]), undefined.
ring(N) :- M is (N + 1) mod 20000, tnot(ring(M)).
ring(0).
chain(N) :- N < 20000, M is N + 1, tnot(chain(M)).
truths(Goal, Truths) :- findall(Goal-D, call_delays(Goal, D), Found), msort(Found, Truths).

%! truths(some(_), R)
%= [some(1)-true,some(2)-some(2),some(3)-some(3)]
%! call_residual_program(some(2), R)
%= [(some(2):-p),(p:-tnot(q)),(q:-tnot(p))]
%! call_residual_program(some(1), R)
%= []
%! call_delays((tnot(p), undefined), R)
%= tnot(p),undefined
%! truths(loop, A), truths(support, B), R = A+B
%= []+[support-true]
%! truths(late(_), R)
%= [late(1)-true,late(2)-late(2),late(3)-true]
%! findall(P, cheap(P), R)
%= [5]
%! tnot(some(_))
%= error(instantiation_error)
%! tnot(plain(1))
%= error(permission_error)
%! not_exists(plain(2)), \+ not_exists(plain(_)), R = yes
%= yes
%! truths(ring(1), A), truths(ring(2), B), R = A+B
%= []+[ring(2)-true]
%! truths(chain(1), R)
%= [chain(1)-true]
% A reader keeps its table when the predicate is declared in another way.
%! findall(D, (call_delays(vague(_), D), untable(vague/1), table(vague/1)), R)
%= [vague(1),vague(2)]
