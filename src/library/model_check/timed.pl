% The state space of a timed model whose states are ground and whose constants are integers. Its zones are
% matrices: see domain/timed. For any other, these raise '$symbolic_state', and timed_symbolic.pl takes over.
:- module(model_check_timed, []).

'$library_table'(timed_zones/5, [modes-[index, index, index, index, index]]).
'$library_table'(timed_states/3, [modes-[index, index, index]]).
'$library_table'(timed_paths/7, [modes-[index, index, index, index, index, index, index]]).

%!  timed_zones(+Sides, +Initial, +Step, -State, -Zone) is nondet.
%   The zones are those after any delay. None covers another. Sides is as target_sides/2 gives it.
timed_zones(Sides, Initial, _, State, Zone) :-
    initial_zone(Sides, Initial, _, State, Zone),
    '$admit_zone'(State, Zone),
    ( true ; show_answers ).
timed_zones(Sides, Initial, Step, State, Zone) :-
    timed_zones(Sides, Initial, Step, Parent, Before),
    \+ show_answers,
    next_zone(step, Step, Parent-Before, _, State, Zone),
    '$admit_zone'(State, Zone),
    ( true ; show_answers ).

timed_states(Initial, Step, State) :- timed_zones(apart, Initial, Step, State, _).

%!  timed_paths(+Sides, +Initial, +Step, -State, -Zone, -Depth, -Parent) is nondet.
%   A zone that a deeper one covers is still followed here, so paths are shortest. That can be much more work,
%   and is done only on the way to a state that is known to be there.
timed_paths(Sides, Initial, _, State, Zone, 0, State-Zone) :-
    initial_zone(Sides, Initial, _, State, Zone),
    '$admit_zone'(State, Zone, 0),
    ( true ; show_answers ).
timed_paths(Sides, Initial, Step, State, Zone, Depth, Parent-Before) :-
    timed_paths(Sides, Initial, Step, Parent, Before, Shallower, _),
    \+ show_answers,
    Depth is Shallower + 1,
    next_zone(step, Step, Parent-Before, _, State, Zone),
    '$admit_zone'(State, Zone, Depth),
    ( true ; show_answers ).

timed_link(Row, State-Zone, step, Parent) :- once(append(_, [State, Zone, _, Parent], Row)).

%!  target_sides(+Target, -Sides) is det.
%   Widening by a lower and an upper bound apart adds points that can do less than the true ones, and so may be
%   stuck where those are not. For deadlock, each clock is kept up to the larger of the two.
target_sides(Target, Sides) :- ( Target = stuck(_) -> Sides = joined ; Sides = apart ).

initial_zone(Sides, Initial, Start, State, Zone) :-
    call(Initial, Start),
    require_plain(start, Start),
    timed_start(Start, State, Count, Location),
    '$zone_start'(Sides, Count, Location, Zone),
    ( integer(Zone) -> true ; throw('$symbolic_state') ).

% Zone is the one after the step, or the one from which it can be taken.
next_zone(Which, Step, Parent-Before, Action-Next, State, Zone) :-
    call(Step, Parent, Action, Next),
    timed_next(Next, State, Edge, Location),
    require_plain(Action, State),
    (   Which == step -> '$zone_step'(Before, Edge, Location, Zone)
    ;   '$zone_enabling'(Before, Edge, Location, Zone)
    ),
    (   integer(Zone) -> true
    ;   Zone = beyond_bounds(Clock) -> refuse_bounds(Parent, Action, Clock)
    ;   Zone = symbolic(Count),
        read_move(Count, Next, _, _, _),
        throw('$symbolic_state')
    ).

zone_meets(Target, State-Zone, Doubt) :-
    (   Target = stuck(Step)
    ->  findall(Live, ( '$set_constraints_aside', next_zone(enabling, Step, State-Zone, _, _, Live) ), Lives),
        once(foldl(zone_outside, Lives, Zone, _)),
        Doubt = none
    ;   plain_meets(Target, State, Doubt)
    ).

zone_outside(Removed, Zone, Piece) :-
    '$zone_minus'(Zone, Removed, Pieces),
    member(Piece, Pieces).

%!  matrix_run(+Initial, +Step, +Target, -Run) is semidet.
%   A shortest run to the target, as timed_trace/4 takes it.
matrix_run(Initial, Step, Target, Run) :-
    target_sides(Target, Sides),
    Node = State-Zone,
    reaches_target(timed_zones(Sides, Initial, Step, State, Zone), zone_meets(Target, Node, Doubt), Doubt),
    (   shortest_path(timed_paths(Sides, Initial, Step, State, Zone, _, _), timed_link, Node,
                      zone_meets(Target, Node, Doubt), Doubt, Path),
        pairs_values(Path, [First|Nodes]),
        findall(Found,
                once(( '$set_constraints_aside', initial_zone(Sides, Initial, Found, Own, Held), Own-Held == First )),
                [Start]),
        foldl(move_between(Step), Nodes, Moves, First, _)
    ->  read_run([start-Start|Moves], Run)
    ;   refuse_unrepeatable(Step)
    ).

move_between(Step, Node, Move, Parent, Node) :-
    findall(Found,
            once(( '$set_constraints_aside', next_zone(step, Step, Parent, Found, State, Zone), State-Zone == Node )),
            [Move]).
