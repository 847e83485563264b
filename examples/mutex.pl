% Peterson's mutual exclusion for two processes, and a version with its first two assignments exchanged.
%
%     slg query examples/mutex.pl -g 'model_check(model(start, step(exchanged)), never(clash))'
:- use_module(library(model_check)).

% A state is s(P, Q, Turn). Each process is Place/Flag, and its flag is up while it wants to enter.
start(s(idle/down, idle/down, p)).

step(Version, s(P0, Q, Turn0), p:Action, s(P, Q, Turn)) :- move(Version, q, Q, P0, Turn0, Action, P, Turn).
step(Version, s(P, Q0, Turn0), q:Action, s(P, Q, Turn)) :- move(Version, p, P, Q0, Turn0, Action, Q, Turn).

% move(+Version, +OtherName, +Other, +Process0, +Turn0, -Action, -Process, -Turn)
move(Version, Name, _, Place0/Flag0, Turn0, Action, Place/Flag, Turn) :-
    line(Version, Place0, Action, Place),
    assignment(Action, Name, Flag0-Turn0, Flag-Turn).
move(_, Name, _/OtherFlag, waiting/Flag, Turn, enter, critical/Flag, Turn) :-
    ( OtherFlag == down -> true ; Turn \== Name ).

line(peterson, idle, raise, trying).
line(peterson, trying, yield, waiting).
line(exchanged, idle, yield, trying).
line(exchanged, trying, raise, waiting).
line(_, critical, lower, idle).

assignment(raise, _, _-Turn, up-Turn).
assignment(lower, _, _-Turn, down-Turn).
assignment(yield, Name, Flag-_, Flag-Name).

clash(s(critical/_, critical/_, _)).
p_at(Place, s(Place/_, _, _)).

%! model_check(model(start, step(peterson)), never(clash), R)
%= holds
%! model_check(model(start, step(peterson)), deadlock_free, R)
%= holds
%! model_size(model(start, step(peterson)), R)
%= 20

% A process that waits gets in, however the two are scheduled. One that is idle may stay so.
%! model_check(model(start, step(peterson)), ctl(ag(implies(p_at(waiting), af(p_at(critical))))), R)
%= holds
%! model_check(model(start, step(peterson)), ctl(eg(p_at(idle))), R)
%= holds

% Each process needs three steps to enter, so no trace is shorter than this.
%! model_check(model(start, step(exchanged)), never(clash), fails(Trace)), pairs_keys(Trace, R)
%= [start,p:yield,q:yield,q:raise,q:enter,p:raise,p:enter]
