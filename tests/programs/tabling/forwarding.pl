% Facts that are the last goal of a tabled clause become answers without the machine. Each table here has a twin
% whose clause goes on after the facts, and the two must have the same answers in the same order.

:- dynamic arc/4.
arcs :- forall((between(0, 59, X), member(Step-Label, [1-a, 7-b, 11-a, 0-c, 13-3])),
               ( Y is (X * X + Step) mod 60, Z is (X + Step) mod 7, assertz(arc(X, Label, Y, Z)) )).

shape(any, X, Y, arc(X, _, Y, _)).
shape(labelled, X, Y, arc(X, a, Y, _)).
shape(two_bound, X, Y, arc(X, b, Y, 3)).
shape(repeated, X, Y, arc(X, _, Y, Y)).
shape(other_term, X, Y, arc(X, f(a), Y, _)).

:- table forwarded/3, twin/3.
forwarded(_, S, S) :- between(0, 59, S).
forwarded(any, S, Y) :- forwarded(any, S, X), arc(X, _, Y, _).
forwarded(labelled, S, Y) :- forwarded(labelled, S, X), arc(X, a, Y, _).
forwarded(two_bound, S, Y) :- forwarded(two_bound, S, _), between(0, 59, X), arc(X, b, Y, 3).
forwarded(repeated, S, Y) :- forwarded(repeated, S, _), between(0, 59, X), arc(X, _, Y, Y).
forwarded(other_term, S, Y) :- forwarded(other_term, S, _), between(0, 59, X), arc(X, f(a), Y, _).
twin(_, S, S) :- between(0, 59, S).
twin(Shape, S, Y) :-
    twin(Shape, S, Reached),
    ( memberchk(Shape, [any, labelled]) -> X = Reached ; between(0, 59, X) ),
    shape(Shape, X, Y, Fact), call(Fact), integer(Y).

% Facts are copied for one kind of call at a time, so each shape starts from new ones.
agrees(Shape) :-
    retractall(arc(_, _, _, _)), arcs,
    findall(S-Y, forwarded(Shape, S, Y), Answers), findall(S-Y, twin(Shape, S, Y), Answers).

%! findall(Shape, (shape(Shape, _, _, _), \+ agrees(Shape)), R)
%= []
