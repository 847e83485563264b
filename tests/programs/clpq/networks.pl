% A zone that a table returns goes into a network, and the same constraints posted by hand go into the tableau.
% Whatever follows must come out the same: failure, the variables that are bound, and the next answer.
:- use_module(library(clpq)).
:- use_module(library(random)).

% A script names its variables by number. Those up to 3 are the zone's.
term_of(Variables, v(Number), Variable) :- !, arg(Number, Variables, Variable).
term_of(Variables, Script, Term) :-
    Script =.. [Name|Arguments],
    maplist(term_of(Variables), Arguments, Terms),
    Term =.. [Name|Terms].

run(Variables, Script) :- term_of(Variables, Script, Goals), maplist(call, Goals).

:- table zone/4.
zone(Script, X, Y, Z) :- run(v(X, Y, Z), Script).

:- table outcome/5.
outcome(Store, Zone, Script, Kept, Values) :-
    functor(Variables, v, 12),
    Variables =.. [_, X, Y, Z|_],
    ( Store == network -> zone(Zone, X, Y, Z) ; run(Variables, Zone) ),
    run(Variables, Script),
    term_of(Variables, Kept, Values).

outcomes(Store, Zone, Script, Kept, Outcomes) :-
    findall(Plain-Goals, ( outcome(Store, Zone, Script, Kept, Values), copy_term(Values, Plain, Goals) ), Outcomes).

constant(Constant) :- random_member(Constant, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 8, -1, 1r2]).
variable(Among, v(Number)) :- random_member(Number, Among).

comparison(Left, Right, {Comparison}) :-
    random_member(Relation, [=<, =<, =<, >=, >=, <, >, =]),
    Comparison =.. [Relation, Left, Right].

test(Among, Test) :-
    maplist(variable(Among), [X, Y]),
    constant(Constant),
    random_member(Left, [X, X, X - Y]),
    comparison(Left, Constant, Test).

some(Most, Maker, Goals) :- random_between(0, Most, Count), length(Goals, Count), maplist(Maker, Goals).

% Variable 4 is the delay, and 5 to 7 are the clocks after it.
advanced(Number, Goal) :-
    Later is Number + 4,
    constant(Constant),
    random_member(Old, [v(Number), v(Number), v(Number), v(Number) + Constant, 0]),
    random_member(Goal, [{v(Later) = Old + v(4)}, {v(4) + Old = v(Later)}, {v(Later) - v(4) = Old}]).

oddity(Goal) :-
    maplist(variable([1, 2, 3, 4, 5, 6, 7, 8, 9]), [X, Y, Z]),
    constant(Constant),
    comparison(X + Y, Constant, Sum),
    comparison(X - Y, Z, Three),
    comparison(X, Y + Constant, Difference),
    comparison(X, Constant, Bound),
    random_member(Goal, [ Sum, Three, Difference, Difference, Bound, Bound, X = Y, X = Constant, {2 * X >= Y},
                          {X =\= Y}, {X = Y + Z}, \+ Bound, ( Bound ; Difference ), freeze(X, {Y =< 3}),
                          ( {X >= 0}, inf(X, Y) ), ( copy_term(X - Y, v(10) - v(11)), {v(10) =< 2} ),
                          ( {v(12) = X * Y}, X = Constant )
                        ]).

inserted(Goal, Goals, More) :-
    length(Goals, Length),
    random_between(0, Length, Place),
    nth0(Place, More, Goal, Goals).

random_case(Zone, Script, Kept) :-
    some(3, test([1, 2, 3]), Bounds),
    Zone = [{v(1) >= 0}, {v(2) >= 0}, {v(3) >= 0}|Bounds],
    some(1, test([1, 2, 3]), Before),
    maplist(advanced, [1, 2, 3], Delay),
    some(2, test([4, 5, 6, 7]), After),
    append([Before, [{v(4) >= 0}], Delay, After], Step),
    some(2, oddity, Oddities),
    foldl(inserted, Oddities, Step, Script),
    random_member(Kept, [[v(5), v(6), v(7)], [v(5), v(6), v(7)], [v(7), v(4), v(8)], [v(1), v(3)], [v(2), v(6), v(11)]]).

% A union of two answers or a disequation can be written in more than one way, so each must entail the other.
agree(Left, Right) :- Left =@= Right, !.
agree(Left, Right) :- maplist(entails, Left, Right), maplist(entails, Right, Left).

entails(Values-Goals, Other) :-
    \+ \+ ( Other = General-Wanted,
            Values =@= General,
            Values = General,
            maplist(call, Goals),
            forall(member({Constraint}, Wanted), entailed(Constraint))
          ).

disagreements(Rounds, Cases) :-
    set_random(seed(1)),
    findall(Zone-Script-Kept,
            ( between(1, Rounds, _),
              random_case(Zone, Script, Kept),
              outcomes(network, Zone, Script, Kept, Found),
              outcomes(tableau, Zone, Script, Kept, Wanted),
              \+ agree(Found, Wanted)
            ),
            Cases).

%! disagreements(600, R)
%= []

% A long run of constraints outgrows the network, and goes on in the tableau.
later(0, X, X) :- !.
later(Count, X, Z) :- {D >= 1, D =< 2, Y = X + D}, Fewer is Count - 1, later(Fewer, Y, Z).

%! zone([{v(1) >= 0}, {v(1) =< 1}], X, _, _), later(100, X, Y), inf(Y, Least), sup(Y, Most), R = Least-Most
%= 100-201
%! zone([{v(1) - v(2) = 1r3}, {v(2) >= 0}], X, Y, _), {Y + D = 2, Z = X + D, D >= 0}, R = Z
%= 7r3
%! zone([{v(1) >= 0}], X, _, _), {Y = X + 1000000000000000000000}, inf(Y, R)
%= 1000000000000000000000
