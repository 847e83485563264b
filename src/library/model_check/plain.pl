% The state space of a model whose states are ground, and its graph.
:- module(model_check_plain, []).

'$library_table'(plain_states/5,
                 [modes-[index, index, index, first, first], compaction-moded, call_abstraction-full]).
'$library_table'(plain_successors/4, [modes-[index, index, index, index]]).
'$library_table'(plain_transitions/4, [modes-[index, index, index, index]]).

%!  plain_states(+Initial, +Step, -State, -Action, -Parent) is nondet.
%   A table feeds its answers oldest first, so this is a breadth-first search, and the first derivation of a
%   state ends a shortest trace. An initial state is its own parent.
plain_states(Initial, _, State, start, State) :-
    call(Initial, State),
    require_plain(start, State),
    ( true ; show_answers ).
plain_states(Initial, Step, State, Action, Parent) :-
    plain_states(Initial, Step, Parent, _, _),
    \+ show_answers,
    call(Step, Parent, Action, State),
    require_plain(Action, State),
    ( true ; show_answers ).

% The variables of a lambda come first in a row.
plain_link(Row, State, Action, Parent) :- once(append(_, [State, Action, Parent], Row)).

% Fails if the step left constraints that have no solution.
require_plain(Action, State) :-
    '$attributed_variables'(Attributed),
    (   Attributed == [], ground(State), ground(Action) -> true
    ;   (   Attributed == [] -> Doubt = none ; without_locals(Action-State, Attributed, 0, Doubt) ),
        (   Doubt == none, ground(State), term_attvars(Action, []) -> true ; throw('$symbolic_state') )
    ).

%!  unless_symbolic(:Goal, -Truth) is semidet.
%   Truth is whether Goal has a solution. Fails if it meets a state that is not plain. A moded table itself
%   refuses one that has a CHR store beside it, or that is undefined.
:- meta_predicate unless_symbolic(0, -).
unless_symbolic(Goal, Truth) :-
    catch(catch(( Goal -> Truth = true ; Truth = false ), '$symbolic_state', fail),
          error(permission_error(aggregate, _, _), _), fail).

%!  plain_step(+Step, +State, -Action, -Next) is nondet.
%   The search has found no step in doubt.
plain_step(Step, State, Action, Next) :-
    call_pending(call(Step, State, Action, Next), New),
    (   New == [] -> true ; satisfiability(New, yes) ).

plain_trace(Initial, Step, Target, Trace) :-
    shortest_path(plain_states(Initial, Step, State, _, _), plain_link, State,
                  plain_meets(Target, State, Doubt), Doubt, Trace).

%!  plain_meets(+Target, +State, -Doubt) is nondet.
%   As meets_target/4, for a ground state. Nearly every state misses the target, and one plain call shows that.
plain_meets(Target, State, Doubt) :-
    (   Target = inside(Goal) -> \+ \+ call(Goal, State)
    ;   \+ ( target_test(Target, State), '$attributed_variables'([]), '$delayed_goals'([]) )
    ),
    meets_target(Target, [], State, Doubt).

plain_trace_to(Initial, Step, Last, Trace) :-
    path_in_table(plain_states(Initial, Step, _, _, _), plain_link, Last, Trace).

%!  plain_successors(+Initial, +Step, -Number, -Successors) is nondet.
%   For each state in order, the set of the numbers of the states that it leads to.
plain_successors(Initial, Step, Number, Successors) :-
    indexed_state(Initial, Step, Index, Number, State),
    findall(Successor, ( plain_step(Step, State, _, Next), state_number(Index, Next, Successor) ), Found),
    sort(Found, Successors).

%!  plain_transitions(+Initial, +Step, -Number, -Transitions) is nondet.
%   The same with actions, as a list of Successor-Action.
plain_transitions(Initial, Step, Number, Transitions) :-
    indexed_state(Initial, Step, Index, Number, State),
    findall(Successor-Action, ( plain_step(Step, State, Action, Next), state_number(Index, Next, Successor) ),
            Found),
    list_to_set(Found, Transitions).

indexed_state(Initial, Step, Index, Number, State) :-
    numbered_states(Initial, Step, States),
    state_index(States, Index),
    arg(Number, States, State).

%!  numbered_states(+Initial, +Step, -States) is det.
%   States has one argument for each state. Its position there is the state's number.
numbered_states(Initial, Step, States) :-
    findall(State, plain_states(Initial, Step, State, _, _), List),
    compound_name_arguments(States, states, List).

% A hash table from states to their numbers. Each bucket is a list of State-Number.
state_index(States, Index) :-
    functor(States, _, Count),
    filled_array(Count, [], Index),
    index_states(Count, States, Index).

index_states(0, _, _) :- !.
index_states(Number, States, Index) :-
    arg(Number, States, State),
    state_bucket(Index, State, Position),
    push_argument(Position, Index, State-Number),
    Before is Number - 1,
    index_states(Before, States, Index).

% A step that is not a function of its state could lead outside the table.
state_number(Index, State, Number) :-
    (   ground(State), state_bucket(Index, State, Position), arg(Position, Index, Bucket),
        memberchk(State-Found, Bucket)
    ->  Number = Found
    ;   throw(error(existence_error(state, State), context(_, 'the step gave other successors before')))
    ).

state_bucket(Index, State, Position) :-
    term_hash(State, Hash),
    functor(Index, _, Count),
    Position is Hash mod Count + 1.

filled_array(Count, Value, Array) :-
    findall(Value, between(1, Count, _), Values),
    compound_name_arguments(Array, array, Values).

push_argument(Position, Array, Item) :-
    arg(Position, Array, Items),
    setarg(Position, Array, [Item|Items]).
