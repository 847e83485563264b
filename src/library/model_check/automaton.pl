% Checking a model with clpq constraints as a timed automaton, if it is one.
%
% automaton_moves.pl reads its edges, and automaton_search.pl searches them with matrices. That search either shows
% that no state meets the target, or gives the places on a shortest way to one. The general search of symbolic.pl
% then makes the trace along those places alone. It also takes over from the start whenever a reading fails.
:- module(model_check_automaton, []).

'$library_table'(automaton_places/3, [modes-[index, index, index]]).
'$library_table'(automaton_route/4, [modes-[index, index, index, index]]).
'$library_table'(automaton_sides/4, [modes-[index, index, index, index]]).

%!  constrained_trace(+Initial, +Step, +Target, -Trace) is semidet.
%   As symbolic_trace/4.
constrained_trace(Initial, Step, Target, Trace) :-
    (   has_parameters(Initial, Step)
    ->  ( loosened_model(Initial, Step, Target, Start, Move) -> may_reach(Start, Move, Target, _) ; true ),
        symbolic_trace(Initial, Step, Target, Trace)
    ;   term_attvars(Target, []), if_automaton(route_to_target(Initial, Step, Target, Route))
    ->  Route \== none,
        (   trace_on_route(Route, Initial, Step, Target, Found) -> Trace = Found
        ;   symbolic_trace(Initial, Step, Target, Trace)
        )
    ;   symbolic_trace(Initial, Step, Target, Trace)
    ).

% A target that no values of the clocks meet in any place needs no search of its own.
route_to_target(Initial, Step, Target, Route) :-
    (   Target \= stuck(_),
        \+ reaches_target(automaton_places(Initial, Step, Place), place_may_meet(Target, Place), none)
    ->  Route = none
    ;   copy_term(Initial-Step-Target, Start-Move-Own),
        automaton_route(Start, Move, Own, Route)
    ).

place_may_meet(inside(Goal), Place) :-
    in_whole_units(Unit, place_cases(Goal, [], Unit, Place, Cases)),
    Cases \== [].
place_may_meet(outside(Goal), Place) :-
    in_whole_units(Unit, place_cases(Goal, [], Unit, Place, Cases)),
    \+ memberchk(edge(_, _, _, [], _), Cases).

%!  automaton_places(+Initial, +Step, -Place) is nondet.
automaton_places(Initial, Step, Place) :-
    in_whole_units(Unit, ( new_search(reader(Initial, Step, [], Unit), none, Search),
                           searched_node(Search, any, Node),
                           node_place(Node, Place)
                         )),
    ( true ; show_answers ).

%!  automaton_route(+Initial, +Step, +Target, -Route) is det.
%   Route is the list of places on a shortest way to the target, or none.
automaton_route(Initial, Step, Target, Route) :-
    in_whole_units(Unit, ( new_search(reader(Initial, Step, [], Unit), Target, Search),
                           shortest_route(Search, any, Route)
                         )).

% The model that keeps to a route has the states Places-State, with the places that are still to come.
trace_on_route(Route, Initial, Step, Target, Trace) :-
    (   Target = inside(Goal) -> Own = inside(system:of_routed_state(Goal))
    ;   Own = outside(system:of_routed_state(system:target_test(Target)))
    ),
    symbolic_trace(system:routed_start(Initial, Route), system:routed_step(Step), Own, Routed),
    maplist(without_route, Routed, Trace).

routed_start(Initial, [Place|Places], Places-State) :-
    call(Initial, State),
    is_at_place(Place, State).

routed_step(Step, [Place|Places]-Parent, Action, Places-State) :-
    call(Step, Parent, Action, State),
    is_at_place(Place, State).

is_at_place(Place, State) :-
    '$place_state'(Place, General, _),
    subsumes_term(General, State).

of_routed_state(Goal, _-State) :- call(Goal, State).

without_route(Action-(_-State), Action-State).

%!  loosened_model(+Initial, +Step, +Target, -Start, -Move) is semidet.
%   A model with parameters that meets the target for the same values of them, and has fewer zones. If a clock is
%   compared from one side only, each state also gets the values of it that pass fewer tests.
loosened_model(Initial, Step, Target, Initial, system:loosened_step(Step, Sides)) :-
    arg(1, Target, Goal),
    maplist(closure_parameters, [Initial, Step, Goal], [First, Second, Own]),
    other_variables(First-Second, Own, []),
    copy_term_nat(Initial-Step-Target, Start-Move-Copy),
    if_automaton(automaton_sides(Start, Move, Copy, Sides)).

%!  automaton_sides(+Initial, +Step, +Target, -Sides) is det.
%   Sides is Positions-Table, as compared_sides/3 gives them.
automaton_sides(Initial, Step, Target, Positions-Table) :-
    maplist(closure_parameters, [Initial, Step], Each),
    term_variables(Each, Parameters),
    in_whole_units(Unit, ( new_search(reader(Initial, Step, Parameters, Unit), Target, Search),
                           compared_sides(Search, Positions, Table)
                         )).

loosened_step(Step, Positions-Table, Parent, Action, State) :-
    call(Step, Parent, Action, Next),
    '$state_place'(Next, Positions, Place, Clocks, _),
    (   get_assoc(Place, Table, Sides)
    ->  '$place_state'(Place, State, Loose),
        maplist(loosened_clock, Sides, Clocks, Loose)
    ;   State = Next
    ).

loosened_clock(neither, _, 0).
loosened_clock(below, Clock, Loose) :- {Loose >= 0, Loose =< Clock}.
loosened_clock(above, Clock, Loose) :- {Loose >= Clock}.
loosened_clock(both, Clock, Clock).
