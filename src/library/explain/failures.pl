% Why a goal has no answer: each clause that matches it, and the goal at which that clause got furthest.
%
% These are steps too, whose Truth is false. Their kinds are:
%
%     attempt   a clause. Its newest step is the goal that stopped it.
%     failed(Module, Constraints, History)   that goal, whose own attempts are sought when it is shown
%     cut_off   a clause that matches, but comes after a cut
%     beaten    a value for a moded table, whose step is the answer that the table has instead
:- module('$explain_failures', []).

%!  query_attempts(+Goal, +Fuel, -Steps) is det.
query_attempts(Goal, Fuel, Steps) :-
    (   goal_attempts(Goal, user, Fuel, Steps) -> true
    ;   '$as_body'(Goal, Body),
        findall(Step, attempt_step(Goal, Body, user, [], Fuel, cut(false), Step), Steps)
    ),
    maplist(name_unbound(Goal), Steps).

%!  failure_reasons(+Failed, +Goal, +Run, -Steps) is det.
failure_reasons(failed(Module, Known, KnownHistory), Goal, Run, Steps) :-
    or_none(Known, Constraints),
    or_none(KnownHistory, History),
    findall(Found, once(( '$post_constraints'(Constraints, History), goal_reasons(Goal, Module, Run, Found) )), All),
    append(All, Steps),
    maplist(name_unbound(Goal), Steps).

% The variables that an attempt has left unbound become the goal's own again, and so are shown under its names.
name_unbound(Goal, Attempt) :-
    term_variables(Goal, Variables),
    strip_module(Goal, _, Plain),
    copy_term_nat(Plain-Variables, General-Values),
    (   arg(2, Attempt, Shown), strip_module(Shown, _, Head), subsumes_term(General, Head)
    ->  General = Head,
        maplist(name_if_unbound(Variables), Variables, Values)
    ;   true
    ).

name_if_unbound(Taken, Variable, Value) :-
    ( var(Value), \+ has_identical(Taken, Value) -> Value = Variable ; true ).

goal_reasons(Goal, Module, Run, Steps) :-
    (   refuting_goal(Goal, Refuting, Test) -> witness_steps(first(Refuting, []-[], Test), Module, Run, Steps, _)
    ;   arg(3, Run, Fuel), goal_attempts(Goal, Module, Fuel, Steps) -> true
    ;   ( '$has_chr_store' -> true ; '$callee'(Module, Goal, constraint, _, _) ),
        last_firing(Module:Goal, Step),
        Steps = [Step]
    ).

refuting_goal(\+ Goal, Goal, true).
refuting_goal(not(Goal), Goal, true).
refuting_goal(tnot(Goal), Goal, '$answer_truth'(true)).
refuting_goal(not_exists(Goal), tabled_call(Goal), '$answer_truth'(true)).
refuting_goal(forall(Condition, Action), (Condition, \+ Action), true).

% Fails unless it is a call of the program's.
goal_attempts(Qualified, Outer, Fuel, Steps) :-
    strip_module(Outer:Qualified, Module, Goal),
    has_clauses_to_try(Module, Goal, Kind, Owner, Given),
    (   Kind == tabled, findall(Step, once(beaten_step(Owner, Given, Step)), [Beaten]) -> Steps = [Beaten]
    ;   module_of_bodies(Owner, Inner),
        Cut = cut(false),
        findall(Step,
                ( replayed('$aimed_clause'(Owner, Given, none, Body, Place)),
                  attempt_step(Owner:Given, Body, Inner, Place, Fuel, Cut, Step)
                ),
                Steps)
    ).

has_clauses_to_try(Module, Goal, Kind, Owner, Given) :-
    '$callee'(Module, Goal, Kind, Owner, Given),
    memberchk(Kind, [program, tabled]).

beaten_step(Owner, Goal, Step) :-
    once(( '$divert_call'(Owner:Goal, source(table(_, _, _, _, Declaration), _, _, _)), call(Owner:Goal) )),
    '$declared_modes'(Declaration, Modes),
    \+ maplist(is_key_mode, Modes),
    Goal =.. [Name|Arguments],
    maplist(key_argument, Modes, Arguments, Keys),
    copy_term_nat(Keys, Copies),
    General =.. [Name|Copies],
    read_answer(Owner:General, Owner:General, run(0, none, fuel(0), none), user:true, Winner),
    \+ \+ Keys = Copies,
    annotated(step(beaten, Owner:Goal, [], false, _, [Winner]), Step).

key_argument(Mode, Argument, Key) :- ( Mode == index -> Key = Argument ; true ).

% Fails for a clause that succeeds after all, or that stops before its first goal, as a => rule may.
attempt_step(Head, Body, Module, Place, Fuel, Cut, Step) :-
    (   arg(1, Cut, true) -> annotated(step(cut_off, Head, Place, false, _, []), Step), Body \= '$no_matching_rule'(_)
    ;   Progress = progress(Head, Place, -1, none),
        \+ replayed(attempt_body(Body, Module, run(1, none, Fuel, Progress), Cut)),
        arg(4, Progress, Step),
        Step \== none
    ).

attempt_body(Body, Module, Run, Cut) :-
    prove_prefix(Body, Module, Run, [], Steps, Ending),
    ( Ending = cut(Rest) -> !, nb_setarg(1, Cut, true), prove_body(Rest, Module, Run, Steps, _) ; true ).

%!  note_progress(+Kind, +Goal, +Module, +Run, +Steps) is det.
%   Goal is about to be called. If it succeeds, the next call will have got further, so the furthest has failed.
note_progress(Kind, Goal, Module, run(_, _, _, Progress), Steps) :-
    Progress = progress(Head, Place, Furthest, _),
    length(Steps, Count),
    (   Count > Furthest, Kind \== internal, \+ ( Kind == library, is_transparent(Goal) )
    ->  Failed = step(failed(Module, _, _), Module:Goal, [], false, _, []),
        \+ \+ ( annotated(step(attempt, Head, Place, false, _, [Failed|Steps]), Step),
                nb_setarg(3, Progress, Count),
                nb_setarg(4, Progress, Step)
              )
    ;   true
    ).

% The goals that it calls are noted in its place.
is_transparent(Goal) :-
    library_way(Goal, Way),
    memberchk(Way, [call, apply, quantified, once, ignore, catch, phrase, lambda]).
