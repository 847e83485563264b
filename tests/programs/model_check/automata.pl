% Timed automata that are written with plain constraints are searched with matrices. Models that only look like
% them are left to the general search.
:- use_module(library(chr)).
:- use_module(library(clpq)).
:- use_module(library(model_check)).

actions(Model, Property, Actions) :-
    model_check(Model, Property, Verdict),
    ( Verdict = fails([_|Steps]) -> pairs_keys(Steps, Actions) ; Actions = Verdict ).

at(Place, s(Place, _)).

% Fischer's protocol. A clock that nothing reads is off.
idle(Count, s(Places-0, Clocks)) :-
    findall(idle-off, between(1, Count, _), Processes),
    pairs_keys_values(Processes, Places, Clocks).

fischer(Write, Wait, s(Places0-Lock0, Clocks0), Process:Action, s(Places-Lock, Clocks)) :-
    {Write >= 0, Wait >= 0},
    clocks_delay(Clocks0, Later),
    maplist(in_time(Write), Places0, Later),
    nth1(Process, Places0, Place0, OtherPlaces),
    nth1(Process, Later, Clock0, OtherClocks),
    move(Action, Process, Wait, Place0/Lock0/Clock0, Place/Lock/Clock),
    nth1(Process, Places, Place, OtherPlaces),
    nth1(Process, Clocks, Clock, OtherClocks).

in_time(Write, Place, Clock) :- ( Place == ready -> {Clock =< Write} ; true ).

move(look, _, _, idle/0/_, ready/0/0).
move(write, Me, _, ready/_/_, waiting/Me/0).
move(retry, _, _, waiting/0/_, ready/0/0).
move(enter, Me, Wait, waiting/Me/Clock, critical/Me/off) :- {Clock >= Wait}.
move(leave, _, _, critical/_/_, idle/0/off).

clash(s(Places-_, _)) :- select(critical, Places, Others), memberchk(critical, Others).

%! actions(model(idle(3), fischer(2, 3)), never(clash), R)
%= holds
%! actions(model(idle(3), fischer(1r3, 0.5)), never(clash), R)
%= holds
%! actions(model(idle(3), fischer(1r2, 0.5)), never(clash), R)
%= [1:look,2:look,1:write,1:enter,2:write,2:enter]
%! actions(model(idle(3), fischer(2, 3)), deadlock_free, R)
%= holds
%! findall(C, (failing_parameters(model(idle(3), fischer(A, B)), never(clash)), dump([A, B], [a, b], C)), R)
%= [[b>=0,a-b>=0]]
%! {Wait > Write}, actions(model(idle(3), fischer(Write, Wait)), never(clash), R)
%= holds

% Y is never reset and nothing forgets it, so the general search would not end. Its test shows only after some
% zones of `ticking` have been dropped for covering one another.
ticking(s(ticking, [0, 0])).

tick(Late, s(Place0, Clocks0), Action, s(Place, [X, Y])) :-
    clocks_delay(Clocks0, [Later, Y]),
    {Later =< 1},
    tick(Action, Late, Place0/Later, Y, Place/X).

tick(tick, _, ticking/1, _, ticking/0).
tick(stop, _, ticking/1, _, stopped(3)/0).
tick(count, _, stopped(N)/_, _, stopped(M)/0) :- N > 0, M is N - 1.
tick(ring, Late, stopped(0)/_, Y, rung/0) :- {Y >= Late}.
tick(miss, _, stopped(0)/_, Y, missed/0) :- {Y < 1}.

%! actions(model(ticking, tick(8)), never(at(missed)), R)
%= holds
%! actions(model(ticking, tick(8)), never(at(rung)), R)
%= [tick,tick,tick,stop,count,count,count,ring]
%! actions(model(ticking, tick(0)), never([s(ticking, [_, Y])]>>{Y > 2, Y < 3}), R)
%= holds
%! actions(model(ticking, tick(0)), invariant([s(Place, [_, Y])]>>( Place \== ticking ; {Y < 3} )), R)
%= [tick,tick,tick]

% X is 0 in the second state and anything up to 1 in the third, which makes its position one of a clock. A step or
% a property that commits to something about X there means something else when nothing is known of X.
first(s(1, 0)).

then(_, s(1, X), wait, s(2, Y)) :- {Y = X + D, D >= 0, D =< 1}.
then(_, s(2, _), reset, s(3, 0)).
then(Test, s(3, X), test, s(4, 0)) :- call(Test, X).

passes(Test, R) :-
    actions(model(first, then(Test)), never(at(4)), ByStep),
    actions(model(first, then(=(7))), never(third(Test)), ByProperty),
    R = ByStep/ByProperty.

third(Test, s(3, X)) :- call(Test, X).

negated(X) :- \+ {X > 2}.
otherwise(X) :- ( {X > 2} -> fail ; true ).
cut(X) :- {X > 2}, !, fail.
cut(_).
none(X) :- findall(x, {X > 2}, []).
small(X) :- entailed(X < 2).
computed(X) :- X + 1 < 2.
halved(X) :- ( {X =< 1} ; {X > 1, Y = X / 2}, halved(Y) ).
:- table tabled/1.
tabled(X) :- \+ {X > 2}.
:- chr_constraint zero/1.
zero(0) <=> true.
zero(_) <=> fail.

tests([negated, otherwise, cut, none, small, computed, halved, tabled, zero, ==(0), integer, ground, @>(1), \=(1),
       [X]>>(\+ X = 1), [X]>>{X * X < 1}, [X]>>{X =\= 1}]).

%! tests(Tests), exclude([Test]>>passes(Test, [wait,reset,test]/[wait,reset]), Tests, R)
%= []

% A ceiling that is too low lets the clock jump, and then the step means just that.
jumping(_, s(1, X), wait, s(2, Y)) :- {Y = X + D, D >= 2, D =< 3}.
jumping(Ceiling, s(2, X), forget, s(3, Y)) :- clocks_extrapolate([Ceiling], [X], [Y]).
jumping(_, s(3, X), late, s(4, 0)) :- {X > 5}.
jumping(Ceiling, s(2, X), both, s(5, 0)) :- clocks_extrapolate([Ceiling], [X], [Y]), {X < 4, Y > 5}.

%! actions(model(first, jumping(1)), never(at(4)), R)
%= [wait,forget,late]
%! actions(model(first, jumping(1)), never(at(5)), R)
%= [wait,both]
%! actions(model(first, jumping(5)), never(at(4)), R)
%= holds

% An error on an edge that no true state takes is never raised.
raising(s(1, X), wait, s(2, Y)) :- {Y = X + D, D >= 0, D =< 1}.
raising(s(2, X), late, _) :- {X > 1}, throw(impossible).

%! actions(model(first, raising), never(at(3)), R)
%= holds

% A negative number is no clock, and nor is what a negative ceiling lets a clock become.
marked(s(1, [-1])).

marking(_, s(1, _), keep, s(2, [-1])).
marking(_, s(1, _), wait, s(2, [X])) :- {X >= 0, X =< 1}.
marking(Bound, s(2, [X]), low, s(3, [])) :- {X >= Bound}.
marking(Bound, s(2, [X]), forget, s(5, [Y])) :- {X >= 0}, clocks_extrapolate([Bound], [X], [Y]).
marking(_, s(5, [X]), negative, s(6, [])) :- {X < -2}.

%! findall(C, (failing_parameters(model(marked, marking(B)), never(at(6))), dump([B], [b], C)), R)
%= [[b< -2]]
%! actions(model(marked, marking(-3)), never(at(6)), R)
%= [wait,forget,negative]
%! findall(C, (failing_parameters(model(marked, marking(B)), never(==(s(2, [-1])))), dump([B], [b], C)), R)
%= [[]]
