% What lies below a step that is being shown. This is where the steps that were left open are worked out.
%
% A content is content(Label, Place, Marks, Steps, IsTruncated), with the oldest step first. IsTruncated is true or
% unbound. A step that is wrapped in brief/1 is shown without its children. At is at(Room, Turns, View).
:- module('$explain_content', []).

%!  step_content(+Kind, +Step, +At, -Content) is det.
step_content(goal, _, _, content(goal, [], [], [], true)) :- !.
step_content(tested(Label, _), _, _, content(Label, [], [], [], _)) :- !.
step_content(case(Kind), Step, At, Content) :- !, step_content(Kind, Step, At, Content).
step_content(attempt, step(_, _, Place, _, _, [Failed|Newest]), _, content(attempt, Place, [], Steps, _)) :- !,
    foldl(add_brief, Newest, [Failed], Steps).
step_content(gathered(Label, _, _, _), Step, At, content(Label, [], [], Steps, IsTruncated)) :- !,
    Step = step(Gathered, Goal, _, Truth, _, _),
    (   Label == negation, Truth == true -> Steps = []
    ;   run_at(At, Run) -> gathered_witnesses(Gathered, Goal, Run, Steps, IsTruncated)
    ;   Steps = [], IsTruncated = true
    ).
step_content(failed(Module, _, _), Step, At, content(failed, [], Marks, Steps, IsTruncated)) :- !,
    Step = step(Failed, _:Goal, _, _, _, _),
    At = at(_, Turns, view(_, _, _, _, TurnsMax)),
    (   has_clauses_to_try(Module, Goal, _, Owner, Given), \+ '$aimed_clause'(Owner, Given, none, _, _)
    ->  Marks = [unmatched], Steps = []
    ;   Turns < TurnsMax, run_at(At, Run) -> Marks = [], failure_reasons(Failed, Goal, Run, Steps)
    ;   Marks = [], Steps = [],
        ( ( has_clauses_to_try(Module, Goal, _, _, _) ; refuting_goal(Goal, _, _) ) -> IsTruncated = true ; true )
    ).
step_content(answer(Table, Row, Answer, Known), Step, At, content(Label, Place, Marks, Steps, IsTruncated)) :- !,
    At = at(Room, _, view(Search, _, _, _, _)),
    search_room(Room, Deeper),
    answer_proof(Search, answer(Table, Row, Answer, _), Deeper, Proof),
    arg(2, Step, Goal),
    or_none(Known, Entering),
    (   proof_content(Proof, Goal, Entering, At, content(Label, Place, _, Steps, IsTruncated)) -> true
    ;   Label = unexplained, Place = [], Steps = []
    ),
    mode_marks(Table, Marks).
step_content(Label, step(_, _, Place, _, _, Newest), _, content(Label, Place, [], Steps, IsTruncated)) :-
    ( selectchk(step(omitted, _, _, _, _, _), Newest, Kept) -> IsTruncated = true ; Kept = Newest ),
    reverse(Kept, Steps).

add_brief(Step, Steps, [brief(Step)|Steps]).

run_at(at(Room, _, view(search(_, Fuel, _, _), _, _, _, _)), run(Room, none, Fuel, none)) :- Room > 0.

% The search looks this far ahead however little is shown, so that the steps shown do lead to facts.
search_room(Room, Deeper) :- Deeper is max(Room, 1000) + 1.

proof_content(assumed, _, _, _, content(goal, [], [], [], true)).
proof_content(restraint, _, _, _, content(restraint, [], [], [], _)).
proof_content(proved(Derivation), Goal, Entering, At, Content) :-
    ( derivation_step(Derivation, Goal, Entering, Step) -> true ; derivation_step(Derivation, _, [], Step) ),
    arg(1, Step, Kind),
    step_content(Kind, Step, At, Content).
proof_content(aggregate(Derivations, IsCut), _, _, _, content(aggregate, [], [], Steps, IsTruncated)) :-
    copy_term(IsCut, IsTruncated),
    convlist(case_step(_, []), Derivations, Steps).
proof_content(cases(Derivations), Goal, Entering, At, Content) :-
    (   ground(Goal)
    ->  member(Derivation, Derivations),
        derivation_step(Derivation, Goal, Entering, _), !,
        proof_content(proved(Derivation), Goal, Entering, At, Content)
    ;   convlist(case_step(Goal, Entering), Derivations, [First|Others]),
        witnesses_max(Max),
        at_most(Max, [First|Others], Steps, IsTruncated),
        Content = content(cases, [], [], Steps, IsTruncated)
    ).

% Two cases may have the same goal for different reasons, so they are not shared.
case_step(Goal, Entering, Derivation, step(case(Kind), Head, Place, Truth, Constraints, Steps)) :-
    copy_term(Goal-Entering, Own-OwnEntering),
    derivation_step(Derivation, Own, OwnEntering, step(Kind, Head, Place, Truth, Constraints, Steps)).

mode_marks(Table, Marks) :-
    value_modes(Table, Modes),
    maplist(mode_name, Modes, Names),
    ( Names == [] -> Marks = [] ; atomic_list_concat(Names, ', ', Text), Marks = [mode-Text] ).

mode_name(Mode, Name) :- functor(Mode, Name, _).
