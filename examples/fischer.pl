% Fischer's timed mutual exclusion. A process that finds the lock free writes its number there within Write
% time units, waits at least Wait, and enters if the number is still its own. It is safe just if Wait > Write.
%
%     slg query examples/fischer.pl -g 'failing_parameters(model(start(2), step(Write, Wait)), never(clash))'
:- use_module(library(clpq)).
:- use_module(library(model_check)).

% A state is s(Places, Lock, Clocks). A free lock is 0, and a clock that nothing reads is off.
start(Count, s(Places, 0, Clocks)) :-
    findall(idle-off, between(1, Count, _), Processes),
    pairs_keys_values(Processes, Places, Clocks).

% Time passes, and then one process moves.
step(Write, Wait, s(Places0, Lock0, Clocks0), Process:Action, s(Places, Lock, Clocks)) :-
    {Write >= 0, Wait >= 0},
    clocks_delay(Clocks0, Later),
    maplist(in_time(Write), Places0, Later),
    nth1(Process, Places0, Place0, OtherPlaces),
    nth1(Process, Later, Clock0, OtherClocks),
    move(Action, Process, Wait, at(Place0, Lock0, Clock0), at(Place, Lock, Clock)),
    nth1(Process, Places, Place, OtherPlaces),
    nth1(Process, Clocks, Clock, OtherClocks).

in_time(Write, Place, Clock) :-
    ( Place == ready -> {Clock =< Write} ; true ).

move(look, _, _, at(idle, 0, _), at(ready, 0, 0)).
move(write, Me, _, at(ready, _, _), at(waiting, Me, 0)).
move(retry, _, _, at(waiting, 0, _), at(ready, 0, 0)).
move(enter, Me, Wait, at(waiting, Me, Clock), at(critical, Me, off)) :- {Clock >= Wait}.
move(leave, _, _, at(critical, _, _), at(idle, 0, off)).

clash(s(Places, _, _)) :-
    select(critical, Places, Others),
    memberchk(critical, Others).

%! model_check(model(start(3), step(2, 3)), never(clash), R)
%= holds
%! model_check(model(start(2), step(2, 2)), never(clash), fails(Trace)), pairs_keys(Trace, R)
%= [start,1:look,2:look,1:write,1:enter,2:write,2:enter]

% The bounds are derived, not tried one by one.
%! findall(C, (failing_parameters(model(start(2), step(A, B)), never(clash)), dump([A, B], [a, b], C)), R)
%= [[b>=0,a-b>=0]]
%! findall(C, (failing_parameters(model(start(3), step(5, B)), never(clash)), dump([B], [wait], C)), R)
%= [[wait>=0,wait=<5]]
%! {Wait > Write}, model_check(model(start(2), step(Write, Wait)), never(clash), R)
%= holds
