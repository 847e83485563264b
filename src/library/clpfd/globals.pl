% The global constraints that are put together from others.
:- module(clpfd_globals,
          [ lex_chain/1, global_cardinality/2, global_cardinality/3, serialized/2, cumulative/1, cumulative/2,
            disjoint2/1
          ]).

:- op(740, yfx, #\/).
:- op(720, yfx, #/\).
:- op(700, xfx, #=).
:- op(700, xfx, #<).
:- op(700, xfx, #=<).
:- op(700, xfx, in).
:- op(700, xfx, ins).
:- op(450, xfx, ..).

lex_chain(Lists) :-
    must_be(list(list), Lists),
    append(Lists, Variables),
    Variables ins inf..sup,
    fd_neighbours(Lists, Lefts, Rights),
    maplist(fd_lex_order(1), Lefts, Rights).

% Applies is 1 if the lists are equal so far.
fd_lex_order(_, [], []).
fd_lex_order(Applies, [Left|Lefts], [Right|Rights]) :-
    fd_reify(Left #=< Right, InOrder),
    Applies #=< InOrder,
    fd_reify(Applies #/\ Left #= Right, StillApplies),
    fd_lex_order(StillApplies, Lefts, Rights).

global_cardinality(Variables, Pairs) :- global_cardinality(Variables, Pairs, []).

global_cardinality(Variables, Pairs, Options) :-
    must_be(list, Variables),
    must_be(list(pair), Pairs),
    must_be(list, Options),
    pairs_keys_values(Pairs, Keys, Counts),
    must_be(list(integer), Keys),
    ( is_set(Keys) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    fd_values_domain(Keys, Domain),
    Variables ins Domain,
    length(Variables, Length),
    sum(Counts, #=, Length),
    maplist(fd_occurrences(Variables), Keys, Counts),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  maplist(fd_cost_of_key(Keys), Variables, Matrix, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

fd_values_domain(Values, Domain) :- foldl(fd_or_value, Values, 1..0, Domain).

fd_or_value(Value, Domain, Domain \/ Value).

fd_occurrences(Variables, Key, Count) :-
    maplist(fd_is_key(Key), Variables, Truths),
    sum(Truths, #=, Count).

fd_is_key(Key, Variable, Truth) :- '$fd_reify'(Variable #= Key, Truth).

fd_cost_of_key(Keys, Variable, Row, Cost) :-
    element(Index, Keys, Variable),
    element(Index, Row, Cost).

serialized(Starts, Durations) :-
    must_be(list(integer), Durations),
    Starts ins inf..sup,
    pairs_keys_values(Tasks, Starts, Durations),
    fd_each_pair(Tasks, fd_apart).

:- meta_predicate fd_each_pair(+, 2).

fd_each_pair([], _).
fd_each_pair([Item|Items], Goal) :-
    maplist(call(Goal, Item), Items),
    fd_each_pair(Items, Goal).

fd_apart(Start-Duration, Other-Length) :-
    fd_reify(Start + Duration #=< Other #\/ Other + Length #=< Start, 1).

disjoint2(Rectangles) :-
    must_be(list(compound), Rectangles),
    fd_each_pair(Rectangles, fd_rectangles_apart).

fd_rectangles_apart(One, Other) :-
    One =.. [_, X1, W1, Y1, H1],
    Other =.. [_, X2, W2, Y2, H2],
    fd_reify(X1 + W1 #=< X2 #\/ X2 + W2 #=< X1 #\/ Y1 + H1 #=< Y2 #\/ Y2 + H2 #=< Y1, 1).

cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

% The load is highest when some task starts, so only those moments are checked.
cumulative(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options == [] -> Limit = 1
    ;   Options = [limit(Limit)] -> must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    maplist(fd_task, Tasks),
    maplist(fd_load_at_start(Tasks, Limit), Tasks).

fd_task(task(Start, Duration, End, Use, _)) :-
    Duration in 1..sup,
    Use in 0..sup,
    Start + Duration #= End.

fd_load_at_start(Tasks, Limit, task(Moment, _, _, _, _)) :-
    foldl(fd_add_load(Moment), Tasks, 0, Load),
    Load #=< Limit.

fd_add_load(Moment, task(Start, _, End, Use, _), Load, Load + Use * Running) :-
    ( Start == Moment -> Running = 1 ; fd_reify(Start #=< Moment #/\ Moment #< End, Running) ).
