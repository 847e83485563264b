% The clocks of timed automata, as a list of clpq values. An atom, such as off, is a clock that nothing reads.
:- module(model_check_clocks, [clocks_delay/2, clocks_delay/3, clocks_reset/3, clocks_extrapolate/3]).

%!  clocks_delay(?Delay, +Clocks0, -Clocks) is semidet.
%   All the clocks advance by one Delay, which is at least 0.
clocks_delay(Clocks0, Clocks) :- clocks_delay(_, Clocks0, Clocks).

clocks_delay(Delay, Clocks0, Clocks) :-
    must_be(list, Clocks0),
    {Delay >= 0},
    maplist(clock_advanced(Delay), Clocks0, Clocks).

clock_advanced(Delay, Clock0, Clock) :-
    (   atom(Clock0) -> Clock = Clock0 ; {Clock = Clock0 + Delay} ).

%!  clocks_reset(+Positions, +Clocks0, -Clocks) is det.
%   The clocks at these positions, counted from 1, become 0.
clocks_reset(Positions, Clocks0, Clocks) :-
    must_be(list, Clocks0),
    length(Clocks0, Count),
    must_be(list(between(1, Count)), Positions),
    foldl(clock_reset, Positions, Clocks0, Clocks).

clock_reset(Position, Clocks0, Clocks) :-
    nth1(Position, Clocks0, _, Others),
    nth1(Position, Clocks, 0, Others).

%!  clocks_extrapolate(+Ceilings, +Clocks0, -Clocks) is nondet.
%   A clock above its ceiling forgets all but that. No guard within the ceilings can tell the difference, and
%   only finitely many zones are left. Splitting into cases, where a matrix would be widened, keeps this a
%   plain relation: it is exact, and a ceiling may be a parameter.
clocks_extrapolate(Ceilings, Clocks0, Clocks) :-
    must_be(list, Ceilings),
    must_be(list, Clocks0),
    (   same_length(Ceilings, Clocks0) -> maplist(clock_extrapolated, Ceilings, Clocks0, Clocks)
    ;   throw(error(domain_error(ceiling_for_each_clock, Ceilings), context(clocks_extrapolate/3, _)))
    ).

clock_extrapolated(Ceiling, Clock0, Clock) :-
    (   atom(Clock0) -> Clock = Clock0
    ;   % A search of a timed automaton forgets more by itself, so it only checks that the ceiling is high enough.
        '$keeps_journal', var(Clock0), var(Clock), \+ attvar(Clock), Clock \== Clock0, entailed(Ceiling >= 0)
    ->  {Clock = Clock0},
        '$journal_ceiling'(Clock, Ceiling)
    ;   {Clock0 =< Ceiling}, Clock = Clock0
    ;   {Clock0 > Ceiling, Clock > Ceiling}
    ).
