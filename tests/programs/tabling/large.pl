% Tables large enough for their answers to be batched, against what plain Prolog makes of the same graph.
:- table left/2, right/2, swapped/2, doubled/2, walked/1, mixed/1.
edge(X, Y) :- between(0, 199, X), ( Y is (X * 7 + 1) mod 200 ; X mod 3 =:= 0, Y is (X * X + 5) mod 200 ).
left(X, Y) :- edge(X, Y).
left(X, Y) :- left(X, Z), edge(Z, Y).
right(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).
swapped(Y, X) :- right(X, Y).
doubled(Y, Y) :- right(_, Y).
walked(at(X, [Y, "s", X])) :- left(X, Y).
walked(at(X, [Y, t, X])) :- left(X, Y).
mixed(f(N)) :- between(1, 500, N), undefined.
mixed(f(N)) :- between(251, 750, N).
mixed(g(_, N)) :- between(1, 300, M), N is M // 2.

:- table joined/2, looped/2.
:- dynamic arc/3, step/2.
:- forall(edge(X, Y),
          ( assertz(step(X, Y)), assertz(arc(X, Y, Y)), assertz(arc(X, Y, other)), assertz(arc(X, X, Y)) )).
joined(X, Y) :- edge(X, Y).
joined(X, Y) :- joined(X, Z), arc(Z, _, Y), Y \== other.
joined(X, Y) :- joined(X, Z), step(Z, Y).
looped(X, Y) :- edge(X, Y).
looped(X, Y) :- looped(X, Z), arc(Z, Y, Y).

successors(Nodes, Next) :- findall(Y, (member(X, Nodes), edge(X, Y)), Found), sort(Found, Next).
closure(Nodes, Closure) :-
    successors(Nodes, Next), ord_union(Nodes, Next, More),
    ( More == Nodes -> Closure = Nodes ; closure(More, Closure) ).
pairs(Pairs) :- findall(X-Y, (between(0, 199, X), successors([X], Near), closure(Near, Ys), member(Y, Ys)), Pairs).
answers(Template, Goal, Sorted) :- findall(Template, Goal, Found), msort(Found, Sorted).

%! pairs(P), maplist(answers(X-Y), [left(X, Y), joined(X, Y), looped(X, Y), right(X, Y), swapped(Y, X), walked(at(X, [Y, t, X]))], All), sort([P|All], [_]), length(P, N), N > 10000, R = same
%= same
%! answers(Y, doubled(Y, _), A), setof(Y, X^edge(X, Y), A), R = same
%= same
%! aggregate_all(count, walked(_), A), aggregate_all(count, left(_, _), B), R is A / B
%= 2
%! aggregate_all(count, call_delays(mixed(_), true), A), aggregate_all(count, mixed(_), B), R = A/B
%= 651/901
