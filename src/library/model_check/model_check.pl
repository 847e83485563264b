% Checking properties of a transition system: see docs/model-checking.md.
%
% A model is model(Initial, Step). Its state space is one table, whose key has nothing of the property, so
% every property reads the same one. plain.pl has the table for ground states, symbolic.pl the one for states with
% constraints, and timed.pl the one for zones of clocks. automaton.pl finds the timed automata among models with
% constraints.
%
% Each safety property comes down to a target that a state may meet:
%
%     inside(P)    P holds of the state
%     outside(P)   it does not
%     stuck(Step)  Step leads nowhere from it
:- module(model_check,
          [ model_check/2, model_check/3, model_reaches/3, model_state/2, model_size/2, model_satisfies/3,
            model_zones/2, failing_parameters/2
          ]).

:- meta_predicate model_reaches(?, 1, -).

%!  model_check(+Model, +Property) is semidet.
%   Succeeds if the property holds. Otherwise writes a counterexample, and fails. The parameters are shown as
%   the arguments of its start.
model_check(Model, Property) :-
    model_closures(Model, Initial, Step),
    maplist(closure_parameters, [Initial, Step], Each),
    term_variables(Each, Parameters),
    Start =.. [start|Parameters],
    \+ ( model_counterexample(Model, Property, Found), started_by(Start, Found, Trace), write_trace(Trace) ).

started_by(Start, [_-First|Steps], [Start-First|Steps]).
started_by(_, lasso(Path, Loop), lasso(Path, Loop)).

%!  model_check(+Model, +Property, -Verdict) is det.
%   Verdict is holds, or fails(Trace). Parameters are left with the constraints that the trace needs.
model_check(Model, Property, Verdict) :-
    (   model_counterexample(Model, Property, Trace) -> Verdict = fails(Trace) ; Verdict = holds ).

model_counterexample(Model, Property, Trace) :-
    must_be(nonvar, Property),
    (   property_counterexample(Property, Model, Found) -> Trace = Found
    ;   check_transitions(Model),
        fail
    ).

property_counterexample(Property, Model, Trace) :-
    (   Property = ctl(Formula) -> ctl_counterexample(Model, Formula, Trace)
    ;   Property = ltl(Formula) -> ltl_counterexample(Model, Formula, [], Trace)
    ;   Property = ltl(Formula, Fairness) -> ltl_counterexample(Model, Formula, Fairness, Trace)
    ;   violation_target(Model, Property, Target),
        trace_to_target(Model, Target, Trace)
    ).

violation_target(Model, Property, Target) :-
    model_closures(Model, _, Step),
    must_be(nonvar, Property),
    (   Property = never(Bad) -> must_be(callable, Bad), Target = inside(Bad)
    ;   Property = invariant(Good) -> must_be(callable, Good), Target = outside(Good)
    ;   Property == deadlock_free -> Target = stuck(Step)
    ;   throw(error(domain_error(model_property, Property),
                    context(_, 'the properties are never(P), invariant(P), deadlock_free and, \c
                                for model_check, ctl(Formula), ltl(Formula) and ltl(Formula, Fairness)')))
    ).

%!  model_reaches(+Model, :Goal, -Trace) is semidet.
%   Trace is a shortest one to a state of which Goal holds.
model_reaches(Model, Goal, Trace) :-
    must_be(callable, Goal),
    trace_to_target(Model, inside(Goal), Found),
    Trace = Found.

trace_to_target(Model, Target, Trace) :-
    model_family(Model, Family, Initial, Step),
    (   Family == untimed
    ->  ground_or_symbolic(Initial, Step, plain_trace(Initial, Step, Target, Trace),
                           constrained_trace(Initial, Step, Target, Trace))
    ;   ground_or_symbolic(Initial, Step, matrix_run(Initial, Step, Target, Run),
                           clocked_run(Initial, Step, Target, Run)),
        timed_trace(Initial-Step, Run, Target, Trace)
    ).

% Whether the states are ground shows only as they are explored.
:- meta_predicate ground_or_symbolic(+, +, 0, 0).
ground_or_symbolic(Initial, Step, Ground, Symbolic) :-
    (   \+ has_parameters(Initial, Step), unless_symbolic(Ground, Truth) -> Truth == true
    ;   call(Symbolic)
    ).

%!  model_state(+Model, ?State) is nondet.
model_state(Model, State) :-
    explored_model(Model, Kind, Initial, Step),
    state_of_kind(Kind, Initial, Step, Found),
    State = Found.

state_of_kind(plain, Initial, Step, State) :- plain_states(Initial, Step, State, _, _).
state_of_kind(symbolic, Initial, Step, State) :- sure_symbolic_state(Initial, Step, State).
state_of_kind(matrices, Initial, Step, State) :- timed_states(Initial, Step, State).
state_of_kind(clocked, Initial, Step, State) :- clocked_states(Initial, Step, State).

%!  model_zones(+Model, -Count) is det.
model_zones(Model, Count) :-
    explored_model(Model, Kind, Initial, Step),
    (   Kind == matrices -> aggregate_all(count, timed_zones(apart, Initial, Step, _, _), Count)
    ;   Kind == clocked -> clocked_model(apart, Initial, Step, Clocked), model_size(Clocked, Count)
    ;   model_size(Model, Count)
    ).

%!  model_size(+Model, -Count) is det.
model_size(Model, Count) :-
    aggregate_all(count,
                  ( model_state(Model, State),
                    ( ground(Model-State) -> true ; possibly(=(Model-State, _), Doubt), require_sure(Doubt) )
                  ),
                  Count).

%!  model_satisfies(+Model, +Formula, ?State) is nondet.
%   State is reachable, and the CTL formula is true there.
model_satisfies(Model, Formula, State) :-
    ctl_evaluated(Model, Formula, graph(States, _, _), Truths-_),
    arg(Number, Truths, true),
    arg(Number, States, State).

%!  failing_parameters(+Model, +Property) is nondet.
%   Constrains the variables of Model to each region in which the property fails.
failing_parameters(Model, Property) :-
    violation_target(Model, Property, Target),
    model_family(Model, Family, Initial, Step),
    (   \+ has_parameters(Initial, Step) -> trace_to_target(Model, Target, _)
    ;   Family == untimed
    ->  (   loosened_model(Initial, Step, Target, Start, Move) -> failing_region(Start, Move, Target)
        ;   failing_region(Initial, Step, Target)
        )
    ;   clocked_target(Initial, Step, Target, model(Start, Move), Clocked),
        failing_region(Start, Move, Clocked)
    ).

model_closures(Model, Initial, Step) :-
    must_be(nonvar, Model),
    (   Model = model(Initial, Step) -> must_be(callable, Initial), must_be(callable, Step)
    ;   throw(error(type_error(model, Model), context(_, 'a model is model(Initial, Step)')))
    ).

%!  model_family(+Model, -Family, -Initial, -Step) is det.
%   Family is timed or untimed. A model without states would have every property, so it is taken for a mistake.
model_family(Model, Family, Initial, Step) :-
    model_closures(Model, Initial, Step),
    (   \+ call(Initial, _)
    ->  throw(error(existence_error(initial_state, Initial), context(_, 'the model has no state')))
    ;   is_timed_model(Initial) -> Family = timed
    ;   Family = untimed
    ).

%!  explored_model(+Model, -Kind, -Initial, -Step) is det.
%   Kind is plain or symbolic or, for a timed model, matrices or clocked.
explored_model(Model, Kind, Initial, Step) :-
    model_family(Model, Family, Initial, Step),
    (   Family == untimed
    ->  ground_or_symbolic(Initial, Step, ( ignore(plain_states(Initial, Step, _, _, _)), Kind = plain ),
                           Kind = symbolic)
    ;   ground_or_symbolic(Initial, Step, ( ignore(timed_zones(apart, Initial, Step, _, _)), Kind = matrices ),
                           Kind = clocked)
    ).

explored_plain_model(Model, Initial, Step) :-
    explored_model(Model, Kind, Initial, Step),
    (   Kind == plain -> true
    ;   throw(error(domain_error(plain_model, Model),
                    context(_, 'CTL, LTL and state graphs need ground states, no clock or open parameter, and steps \c
                                whose constraints the solvers can decide')))
    ).

has_parameters(Initial, Step) :-
    \+ ( closure_parameters(Initial, []), closure_parameters(Step, []) ).

% A lambda is copied for each call, so only the variables that it declares free are shared.
closure_parameters(Closure, Parameters) :-
    (   Closure = (Head>>_)
    ->  (   nonvar(Head), Head = Free/_ -> term_variables(Free, Parameters) ; Parameters = [] )
    ;   term_variables(Closure, Parameters)
    ).

%!  meets_target(+Target, +Closures, +State, -Doubt) is nondet.
%   Constrains the state, and the parameters in Closures, to each part that meets the target.
meets_target(Target, Closures, State, Doubt) :-
    (   Target \= inside(_), ground(Closures-State) -> refutation(target_test(Target, State), Doubt)
    ;   possibly(target_case(Target, Closures, State, Negated), Pending),
        either_doubt(Negated, Pending, Doubt)
    ).

% The doubt is that of the negation alone, and the constraints are left pending.
target_case(Target, Closures, State, Doubt) :-
    (   Target = inside(Goal) -> call(Goal, State), Doubt = none
    ;   outside_solutions(target_test(Target, State), Closures-State, Doubt)
    ).

% What a state must not pass to meet the other targets.
target_test(outside(Goal), State) :- call(Goal, State).
target_test(stuck(Step), State) :- call(Step, State, _, _).
