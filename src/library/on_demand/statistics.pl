% The time that a goal takes, as data.
:- module('library(statistics)', [call_time/2, call_time/3]).

:- meta_predicate call_time(0, -), call_time(0, -, -).

call_time(Goal, Time) :- call_time(Goal, Time, Result), call(Result).

call_time(Goal, Time, Result) :-
    get_time(Start),
    statistics(cputime, Before),
    ( catch(Goal, Ball, true) *-> ( var(Ball) -> Result = true ; Result = throw(Ball) ) ; Result = false ),
    get_time(End),
    statistics(cputime, After),
    Wall is End - Start,
    Used is After - Before,
    Time = time{cpu: Used, inferences: 0, wall: Wall}.
