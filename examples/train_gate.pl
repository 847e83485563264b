% A level crossing, as three timed automata with a clock each.
%
% A train signals its approach, enters no sooner than Warning later, and has left within 5. The controller
% reacts to a signal within 1. The gate takes up to 2 to go down, and 1 to 2 to go up. So the gate is surely
% down before the train just if Warning > 1 + 2.
%
%     slg query examples/train_gate.pl -g 'failing_parameters(model(start, step(Warning)), never(danger))'
:- use_module(library(clpq)).
:- use_module(library(model_check)).

start(s(far, idle, up, [0, 0, 0])).

% No clock is ever switched off, so it is extrapolation that keeps the states finite.
step(Warning, s(Train0, Controller0, Gate0, Clocks0), Action, s(Train, Controller, Gate, Clocks)) :-
    {Warning >= 0, Warning =< 5},
    clocks_delay(Clocks0, Later),
    maplist(may_stay, [Train0, Controller0, Gate0], Later),
    move(Action, Warning, Later, Train0/Controller0/Gate0, Train/Controller/Gate, Resets),
    clocks_reset(Resets, Later, Reset),
    clocks_extrapolate([5, 1, 2], Reset, Clocks).

may_stay(Place, Clock) :-
    ( deadline(Place, Limit) -> {Clock =< Limit} ; true ).

deadline(near, 5).
deadline(crossing, 5).
deadline(closing, 1).
deadline(opening, 1).
deadline(lowering, 2).
deadline(raising, 2).

% move(?Action, +Warning, +Clocks, +Places0, -Places, -Resets)
move(approach, _, _, far/_/Gate, near/closing/Gate, [1, 2]).
move(enter, Warning, [X, _, _], near/Controller/Gate, crossing/Controller/Gate, []) :- {X >= Warning}.
move(exit, _, _, crossing/_/Gate, far/opening/Gate, [2]).
move(lower, _, _, Train/closing/Gate0, Train/idle/Gate, Resets) :- order(lowering, down, Gate0, Gate, Resets).
move(raise, _, _, Train/opening/Gate0, Train/idle/Gate, Resets) :- order(raising, up, Gate0, Gate, Resets).
move(closed, _, _, Train/Controller/lowering, Train/Controller/down, []).
move(opened, _, [_, _, Z], Train/Controller/raising, Train/Controller/up, []) :- {Z >= 1}.

% A gate that is there, or on its way, ignores the order.
order(Moving, There, Gate0, Gate, Resets) :-
    ( memberchk(Gate0, [Moving, There]) -> Gate = Gate0, Resets = [] ; Gate = Moving, Resets = [3] ).

danger(s(crossing, _, Gate, _)) :- Gate \== down.

lowered_promptly(s(Train, _, Gate, [X, _, _])) :-
    ( Train == near, Gate \== down -> {X =< 3} ; true ).

%! model_check(model(start, step(4)), never(danger), R)
%= holds
%! model_check(model(start, step(4)), invariant(lowered_promptly), R)
%= holds
%! model_check(model(start, step(3)), never(danger), fails(Trace)), pairs_keys(Trace, R)
%= [start,approach,lower,enter]
%! findall(C, (failing_parameters(model(start, step(W)), never(danger)), dump([W], [warning], C)), R)
%= [[warning>=0,warning=<3]]
