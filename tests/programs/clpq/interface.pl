% What tables ask of the solver: inner forms, entailment and union.
:- use_module(library(clpq)).

% The projection of some constraints, on variables that are left without attributes.
stored(Purpose, Variables, Constraints, Goals) :-
    findall(Plain,
            (   {Constraints},
                '$solver_project'(clpq, Purpose, Variables, Live),
                copy_term_nat(Variables-Live, Plain)
            ),
            [Variables-Goals]).

form(Variables, Constraints, Name) :-
    stored(answer, Variables, Constraints, [Inner]),
    functor(Inner, Name, _).

% Whether the first entails the second, once the second's variables are bound to some terms.
entails(Variables, Constraints, OtherVariables, Others, Terms, Holds) :-
    stored(answer, Variables, Constraints, Goals),
    stored(answer, OtherVariables, Others, OtherGoals),
    OtherVariables = Terms,
    (   '$solver_entails'(clpq, Variables, Goals, OtherGoals) -> Holds = yes ; Holds = no ).

union(Variables, Constraints, Others, Shown) :-
    stored(answer, Variables, Constraints, Goals),
    stored(answer, Variables, Others, OtherGoals),
    '$solver_union'(clpq, Variables, Goals, OtherGoals, Both),
    (   Both = [Inner] -> '$solver_goal'(clpq, Inner, Shown) ; Shown = Both ),
    numbervars(Variables, 0, _).

% A step in time is a zone again, with a clock reset, one dropped and one that was a constant.
%! form([A, B, C], (X >= 0, X =< 2, Y - X >= 1, Y =< 5, D >= 0, A = X + D, B = D, C = 3 + D, A =< 7), R)
%= '$clpq_zone'
%! form([X, Y], (X - Y < 1r3, Y >= 1r2), R)
%= '$clpq_zone'
%! form([X, Y], (X >= 0, Y >= 0, X + Y >= 0), R)
%= '$clpq_zone'
%! form([X, Y], X + Y >= 0, R)
%= '$clpq_system'
%! form([X], X >= 2 ^ 59, R)
%= '$clpq_system'
%! form([X], X >= 1 / 2 ^ 40, R)
%= '$clpq_system'
%! stored(answer, [X], (X >= 1, X >= 1r3 + Y, Y >= 0), A), stored(answer, [X], X >= 1, B), ( A == B -> R = same )
%= same

% A non-linear constraint is a condition on an answer even if the answer does not have its variables.
%! stored(answer, [X], (X >= 0, Y * Y = -1), [Inner]), '$solver_goal'(clpq, Inner, R), numbervars(X-R, 0, _)
%= [{A>=0},{B*B= -1}]
%! stored(call, [X], (X >= 0, X * Y = -1), [Inner]), '$solver_goal'(clpq, Inner, R), X = x
%= [{x>=0}]

%! entails([X], X > 1, [A, B], A - B >= 1r2, [X, 1r2], R)
%= yes
%! entails([X], X >= 1, [A, B], A - B > 1r2, [X, 1r2], R)
%= no
%! entails([X], X >= 1, [A, B], A >= B, [X, X], R)
%= yes
%! entails([X], X = X, [A, B], A >= B, [X, X], R)
%= no
%! entails([], 0 = 0, [A, B], A + B >= 3, [1, 2], R)
%= yes
%! entails([], 0 = 0, [A], A >= 0, [off], R)
%= no
%! entails([], 0 = 0, [A, B], A + B >= 0, [1 + 1, 2], R)
%= no
%! entails([X, Y], (X * Y > 1, X > 2), [A, B], (A * B > 1, A > 1), [X, Y], R)
%= yes
%! entails([X], X > 2, [A, B], A / B > 1, [X, 0], R)
%= no

%! union([X], (X >= 0, X < 1r2), (X >= 1r2, X =< 4r3), R)
%= [{A>=0},{A=<4r3}]
%! union([X], (X >= 0, X < 1), (X > 1, X =< 2), R)
%= failed
%! union([X], X >= 0, X < 1, R)
%= []
%! union([X, Y], (X >= 0, X =< Y, Y =< 1), (Y >= 0, Y =< X, X =< 1), R)
%= [{A>=0},{A=<1},{B>=0},{B=<1}]
%! union([X, Y], (X + Y =< 5, X >= 0, X =< 1), (X + Y =< 5, X > 1, X =< 2), R)
%= [{A>=0},{A=<2},{A+B=<5}]
%! union([X, Y], (X + Y =< 5, X =< 1), (X + Y =< 5, X >= 2), R)
%= failed
%! union([X, Y], (X + Y =< 5, X =< 1), (X + Y =< 5, X >= 0, X =\= 2), R)
%= failed
