% Assertions, messages by topic, and timing. Their text goes to the query's output.
:- module(debug, [assertion/1, debug/1, nodebug/1, debugging/1, debug/3, time/1]).

:- meta_predicate assertion(0), time(0).

assertion(Goal) :-
    (   \+ \+ catch(Goal, error(_, _), fail) -> true
    ;   throw(error(assertion_failed(user:Goal), _))
    ).

debug(Topic) :-
    debug_topics(Topics),
    nb_setval('$debug_topics', [Topic|Topics]).

nodebug(Topic) :-
    debug_topics(Topics),
    delete(Topics, Topic, Kept),
    nb_setval('$debug_topics', Kept).

debugging(Topic) :-
    debug_topics(Topics),
    member(Topic, Topics).

debug_topics(Topics) :- ( nb_current('$debug_topics', Found) -> Topics = Found ; Topics = [] ).

debug(Topic, Format, Arguments) :-
    (   \+ \+ debugging(Topic) -> format("% ~@~n", [format(Format, Arguments)])
    ;   true
    ).

time(Goal) :-
    Start is cputime,
    (   catch(Goal, Ball, ( report_time(Start), throw(Ball) )) *-> report_time(Start)
    ;   report_time(Start),
        fail
    ).

report_time(Start) :-
    Seconds is cputime - Start,
    format("% ~3f CPU seconds~n", [Seconds]).
