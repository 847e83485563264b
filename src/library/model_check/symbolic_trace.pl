% A shortest trace through states with constraints, built from its end.
:- module(model_check_symbolic_trace, []).

%!  symbolic_trace(+Initial, +Step, +Target, -Trace) is semidet.
%   It has the constraints of all its steps posted together, and is a shortest of those that are sure.
symbolic_trace(Initial, Step, Target, Trace) :-
    may_reach(Initial, Step, Target, Allowed),
    look_on(symbolic_paths(Initial, Step, _, Way, State),
            ( meets_on_way(Target, Initial-Step, Way, State, Doubt), allows_doubt(Allowed, Doubt) ), true_answers,
            Paths),
    (   trace_among(paths(Initial, Step, Paths), Target, Found) -> Trace = Found
    ;   refuse_unrepeatable(Step)
    ).

%!  may_reach(+Initial, +Step, +Target, -Allowed) is semidet.
%   Some state may meet the target. Allowed is none if one surely does.
may_reach(Initial, Step, Target, Allowed) :-
    States = system:symbolic_states(Initial, Step, Way, State),
    Meets = system:meets_on_way(Target, Initial-Step, Way, State, Doubt),
    searched(States, Meets, Doubt, =, Outcome),
    Outcome \== passed,
    (   ( Outcome = stopped(_) ; \+ \+ ( States, Meets, Doubt == none ) ) -> Allowed = none
    ;   \+ \+ ( States, Meets )
    ).

meets_on_way(Target, Closures, Way, State, Doubt) :-
    way_doubt(Way, State, Earlier),
    meets_target(Target, Closures, State, Own),
    either_doubt(Earlier, Own, Doubt).

true_answers(Last, Answers) :-
    findall(answer(Columns, Constraints, History),
            ( between(0, Last, Row), '$is_true_answer'(Row), '$answer_terms'(Row, Columns, Constraints, History) ),
            Answers).

% The answers of symbolic_paths/5, as far as it came.
path_end(paths(Initial, Step, Outcome), Length, Way, State) :-
    (   Outcome = stopped(Answers)
    ->  term_variables(Initial-Step-Depth-Way-State, Columns),
        member(answer(Columns, Constraints, History), Answers),
        '$post_constraints'(Constraints, History)
    ;   symbolic_paths(Initial, Step, Depth, Way, State)
    ),
    inf(Depth, Length).

trace_among(Paths, Target, Trace) :-
    findall(Rank-Length, target_distance(Paths, Target, Rank, Length), Found),
    sort(Found, Distances),
    first_sure(( member(Rank-Length, Distances),
                 ( Rank == 0, Doubt = none ; true ),
                 once(trace_of_length(Paths, Target, Length, Trace, Doubt))
               ),
               Doubt).

% Rank is 0 if the state surely meets the target, and otherwise 1.
target_distance(Paths, Target, Rank, Length) :-
    Paths = paths(Initial, Step, _),
    path_end(Paths, Length, Way, State),
    \+ \+ meets_target(Target, Initial-Step, State, _),
    (   \+ \+ meets_on_way(Target, Initial-Step, Way, State, none) -> Rank = 0 ; Rank = 1 ).

% If Doubt is given as none, each step is sure as soon as it is added.
trace_of_length(Paths, Target, Length, Trace, Doubt) :-
    Paths = paths(Initial, Step, _),
    symbolic_layers(Paths, Length, Doubt, [Last|Layers]),
    possibly(( layer_member(Last, reached(Initial, Step, Way, Final)),
               meets_target(Target, Initial-Step, Final, AtEnd),
               allows_doubt(Doubt, AtEnd),
               symbolic_ancestors(Layers, reached(Initial, Step, Way, Final), Doubt, [], Trace, OnWay)
             ),
             Pending),
    foldl(either_doubt, [OnWay, Pending, AtEnd], none, Doubt).

allows_doubt(Allowed, Doubt) :- ( Allowed == none -> Doubt == none ; true ).

% The states at each depth from Length down to 0, without the constraints that the caller has on other things.
symbolic_layers(Paths, Length, Allowed, Layers) :-
    Paths = paths(Initial, Step, _),
    '$residual_goals'(Initial-Step, Before),
    term_attvars(Initial-Step, Parameters),
    partition_by_variables(Before, Parameters, _, Unrelated),
    findall(Steps-Row,
            ( path_end(Paths, Steps, Way, State),
              ( Allowed == none -> var(Way) ; true ),
              Steps =< Length,
              Reached = reached(Initial, Step, Way, State),
              '$residual_goals'(Reached, Goals),
              exclude(has_identical(Unrelated), Goals, Own),
              copy_term_nat(Reached-Own, Row)
            ),
            Rows),
    sort(1, @>=, Rows, Deepest),
    group_pairs_by_key(Deepest, Groups),
    pairs_values(Groups, Layers).

layer_member(Layer, Reached) :-
    member(Own-Goals, Layer),
    '$chr_post'(Goals),
    Reached = Own.

% The step runs forwards, as it did in the search, before its result is tied to the rest of the trace.
symbolic_ancestors([], reached(_, _, Way, State), _, Later, [start-State|Later], Doubt) :-
    way_doubt(Way, State, Doubt).
symbolic_ancestors([Layer|Layers], reached(Initial, Step, _, State), Allowed, Later, Trace, Doubt) :-
    layer_member(Layer, reached(OwnInitial, OwnStep, Way, Parent)),
    possibly(( call(OwnStep, Parent, Action, Next), OwnInitial-OwnStep-Next = Initial-Step-State ), Own),
    allows_doubt(Allowed, Own),
    symbolic_ancestors(Layers, reached(Initial, Step, Way, Parent), Allowed, [Action-State|Later], Trace, Earlier),
    either_doubt(Earlier, Own, Doubt).
