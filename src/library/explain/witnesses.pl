% The solutions behind an aggregate or an undefined negation. They are sought only for the steps that are shown.
:- module('$explain_witnesses', []).

witnesses_max(100).

%!  gathered_witnesses(+Gathered, +Goal, +Run, -Steps, -IsTruncated) is det.
%   Gathered has the goal as it was called, and Goal is what became of it. If the query has changed the program
%   since, the goal might now give something else, or never end.
gathered_witnesses(gathered(_, Module, Called, Generation), Goal, Run, Steps, IsTruncated) :-
    (   '$program_generation'(Generation), copy_term(Called-Goal, Copy-Result), witness_plan(Copy, Result, Plan)
    ->  witness_steps(Plan, Module, Run, Steps, IsTruncated)
    ;   Steps = [], IsTruncated = true
    ).

%!  witness_plan(+Called, +Result, -Plan) is semidet.
%   Plan is every(Goal, Aim, Test) or first(Goal, Aim, Test). Test picks among the solutions of Goal.
witness_plan(tnot(Goal), _, first(Goal, []-[], true)).
witness_plan(not_exists(Goal), _, first(tabled_call(Goal), []-[], true)).
witness_plan(forall(Condition, Action), _, every((Condition, once(Action)), []-[], true)).
witness_plan(findall(_, Goal, _), _, every(Goal, []-[], true)).
witness_plan(findall(_, Goal, _, _), _, every(Goal, []-[], true)).
witness_plan(aggregate_all(Operation, Goal, _), aggregate_all(_, _, Result), Plan) :-
    operation_plan(Operation, Result, Goal, []-[], Plan).
witness_plan(aggregate_all(Operation, _, Goal, _), aggregate_all(_, _, _, Result), Plan) :-
    operation_plan(Operation, Result, Goal, []-[], Plan).
witness_plan(bagof(Template, Goal, _), bagof(_, Final, _), Plan) :- group_plan(bag(Template), [], Goal, Final, _, Plan).
witness_plan(setof(Template, Goal, _), setof(_, Final, _), Plan) :- group_plan(set(Template), [], Goal, Final, _, Plan).
witness_plan(aggregate(Operation, Goal, _), aggregate(_, Final, Result), Plan) :-
    group_plan(Operation, [], Goal, Final, Result, Plan).
witness_plan(aggregate(Operation, Discriminator, Goal, _), aggregate(_, _, Final, Result), Plan) :-
    group_plan(Operation, Discriminator, Goal, Final, Result, Plan).

% The free variables have the values of the group that was chosen.
group_plan(Operation, Discriminator, Quantified, Final, Result, Plan) :-
    strip_quantifiers(Quantified, Goal, Operation-Discriminator, Bound),
    term_variables(Bound, Hidden),
    term_variables(Hidden-Goal, All),
    append(Hidden, Free, All),
    copy_term(Quantified-Free, Final-Values),
    operation_plan(Operation, Result, Goal, Free-Values, Plan).

operation_plan(Operation, Result, Goal, Free-Values, Plan) :-
    (   extreme_parts(Operation, Result, Expression, Best, Witness, Winner)
    ->  Plan = first(Goal, (Free-Witness)-(Values-Winner),
                     ( Free-Witness = Values-Winner, has_value(Expression, Best) ))
    ;   Plan = every(Goal, Free-Values, Free = Values)
    ).

extreme_parts(max(Expression), Best, Expression, Best, [], []).
extreme_parts(min(Expression), Best, Expression, Best, [], []).
extreme_parts(max(Expression, Witness), max(Best, Winner), Expression, Best, Witness, Winner).
extreme_parts(min(Expression, Witness), min(Best, Winner), Expression, Best, Witness, Winner).

has_value(Expression, Best) :-
    ( Expression =@= Best -> true ; number(Best), catch(Expression =:= Best, error(_, _), fail) ).

witness_steps(Plan, Module, run(Room, _, Fuel, _), Steps, IsTruncated) :-
    Plan =.. [Which, Goal, Aim, Test],
    ( '$has_cut'(Goal) -> Opaque = call(Goal) ; Opaque = Goal ),
    Tested = (Opaque, '$would_hold'(Test)),
    witnesses_max(Max),
    ( Which == first -> Limit = 1 ; Limit is Max + 1 ),
    findall(Found,
            limit(Limit, ( replayed(prove_call(Tested, Module, run(Room, guide(Aim, any), Fuel, none), [], Newest)),
                           annotated(step(builtin, true, [], true, _, Newest), step(_, _, _, _, _, Plain)),
                           reverse(Plain, Found)
                         )),
            All),
    at_most(Max, All, Solutions, IsTruncated),
    append(Solutions, Steps).

% Its name keeps it out of the steps.
'$would_hold'(Test) :- \+ \+ call(system:Test).

% IsTruncated stays unbound unless it is true.
at_most(Max, List, Kept, IsTruncated) :-
    length(Front, Max),
    ( append(Front, [_|_], List) -> Kept = Front, IsTruncated = true ; Kept = List ).
