% Unit tests: the clauses of test/1,2 between begin_tests/1,2 and end_tests/1.
:- module(plunit, [begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, set_test_options/1]).

% '$test_unit'(Unit, Options) and '$test_case'(Unit, Name, Options, Body) go with their source.
% '$open_test_unit'(Source, Unit) holds from the one directive to the other.
:- dynamic '$test_unit'/2, '$test_case'/4, '$open_test_unit'/2.

begin_tests(Unit) :- begin_tests(Unit, []).

begin_tests(Unit, Options) :-
    must_be(atom, Unit),
    must_be(list, Options),
    ( '$load_context'(_, Source, _, _) -> true ; permission_error(begin, unit_test, Unit) ),
    enter_unit_module(Unit, Module),
    maplist(option_in_module(Module), Options, Placed),
    assertz('$test_unit'(Unit, Placed)),
    asserta('$open_test_unit'(Source, Unit)).

% A unit is a module, which sees the predicates and operators of the one around it.
enter_unit_module(Unit, Module) :-
    atom_concat(plunit_, Unit, Module),
    '$source_module'(Outer),
    '$set_base'(Module, Outer),
    mark_module(Module, '$module'),
    mark_module(Module, '$unit_of_tests'),
    forall(( current_op(Priority, Type, Outer:Name), \+ current_op(Priority, Type, Module:Name) ),
           op(Priority, Type, Module:Name)),
    '$set_scope'(module, Module).

end_tests(Unit) :-
    ( retract('$open_test_unit'(_, Unit)) -> true ; existence_error(unit_test, Unit) ),
    atom_concat(plunit_, Unit, Module),
    '$base'(Module, Outer),
    '$set_scope'(module, Outer).

set_test_options(Options) :- must_be(list, Options).

'$expand_source_term'(Clause, Source, ['$test_case'(Unit, Name, Options, Goal)]) :-
    ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    ( Head = test(Name) -> Given = [] ; Head = test(Name, Given) ),
    once('$open_test_unit'(Source, Unit)),
    ( is_list(Given) -> Listed = Given ; Listed = [Given] ),
    maplist(test_option, Listed, Plain),
    '$source_module'(Module),
    maplist(option_in_module(Module), Plain, Options),
    in_module(Module, Body, Goal).

option_in_module(Module, Option, Placed) :-
    (   Option =.. [Name, Goal], memberchk(Name, [setup, cleanup, forall, condition, true])
    ->  in_module(Module, Goal, Qualified),
        Placed =.. [Name, Qualified]
    ;   Placed = Option
    ).

test_option(Option, _) :- var(Option), !, instantiation_error(Option).
test_option(true, true(true)) :- !.
test_option(false, fail) :- !.
test_option(error(Formal), throws(error(Formal, _))) :- !.
test_option(error(Formal, Context), throws(error(Formal, Context))) :- !.
test_option(Option, true(Option)) :- memberchk(Option, [_ = _, _ == _, _ =:= _, _ =@= _]), !.
test_option(Option, Option) :-
    (   memberchk(Option, [ true(_), all(_), set(_), fail, throws(_), nondet, setup(_), cleanup(_), forall(_),
                            condition(_), blocked(_), fixme(_), sto(_), timeout(_)
                          ])
    ->  true
    ;   domain_error(test_option, Option)
    ).

run_tests :-
    findall(Unit, distinct(Unit, '$test_unit'(Unit, _)), Units),
    run_tests(Units).

run_tests(Wanted) :-
    ( is_list(Wanted) -> Selections = Wanted ; Selections = [Wanted] ),
    findall(Verdict, ( member(Selection, Selections), unit_verdict(Selection, Verdict) ), Verdicts),
    aggregate_all(count, member(passed, Verdicts), Passed),
    aggregate_all(count, member(failed, Verdicts), Failed),
    aggregate_all(count, member(blocked, Verdicts), Blocked),
    format("% ~D passed, ~D failed, ~D blocked~n", [Passed, Failed, Blocked]),
    Failed =:= 0.

unit_verdict(Selection, Verdict) :-
    must_be(nonvar, Selection),
    ( Selection = Unit:Names -> true ; Unit = Selection ),
    ( '$test_unit'(Unit, Options) -> true ; existence_error(unit_test, Unit) ),
    fixture_verdict(Unit, Options, case_verdict(Unit, Names), Verdict).

case_verdict(Unit, Names, Verdict) :-
    '$test_case'(Unit, Name, Options, Body),
    ( is_list(Names) -> memberchk(Name, Names) ; Name = Names ),
    ( memberchk(forall(Generator), Options) -> call(Generator) ; true ),
    fixture_verdict(Unit:Name, Options, body_verdict(Unit:Name, Options, Body), Verdict).

% Enumerates the verdicts of Run, between the setup and the cleanup of a unit or a test.
fixture_verdict(Label, Options, Run, Verdict) :-
    option(condition(Condition), Options, true),
    option(setup(Setup), Options, true),
    option(cleanup(Cleanup), Options, true),
    (   ( memberchk(blocked(_), Options) ; memberchk(fixme(_), Options) ) -> Verdict = blocked
    ;   call(Condition)
    ->  test_outcome(Setup, Outcome),
        (   Outcome = succeeded(_)
        ->  call_cleanup(findall(Each, call(system:Run, Each), Verdicts), Cleanup),
            member(Verdict, Verdicts)
        ;   report_failed_test(Label, "its setup ~q", [Outcome], Verdict)
        )
    ).

body_verdict(Label, Options, Body, Verdict) :-
    test_goal(Options, Body, Goal, Checks),
    ( memberchk(sto(finite_trees), Options) -> checked_test_outcome(Goal, Outcome) ; test_outcome(Goal, Outcome) ),
    (   test_problem(Outcome, Options, Checks, Format, Arguments)
    ->  report_failed_test(Label, Format, Arguments, Verdict)
    ;   Outcome == succeeded(nondeterministically), \+ memberchk(nondet, Options)
    ->  print_message(warning, format("test ~q left a choice point", [Label])),
        Verdict = passed
    ;   Verdict = passed
    ).

test_goal(Options, Body, findall(Template, Body, Found), [Check]) :-
    memberchk(all(Comparison), Options), !,
    Comparison =.. [Compare, Template, Expected],
    Check =.. [Compare, Found, Expected].
test_goal(Options, Body, ( findall(Template, Body, Found), system:sort(Found, Set) ), [Check]) :-
    memberchk(set(Comparison), Options), !,
    Comparison =.. [Compare, Template, Expected],
    sort(Expected, ExpectedSet),
    Check =.. [Compare, Set, ExpectedSet].
test_goal(Options, Body, Body, Checks) :- convlist(test_check, Options, Checks).

test_check(true(Check), Check).

checked_test_outcome(Goal, Outcome) :-
    current_prolog_flag(occurs_check, Before),
    setup_call_cleanup(set_prolog_flag(occurs_check, true), test_outcome(Goal, Outcome),
                       set_prolog_flag(occurs_check, Before)).

test_outcome(Goal, Outcome) :-
    (   catch(call_cleanup(Goal, Finished = true), Ball, true),
        (   nonvar(Ball) -> Outcome = raised(Ball)
        ;   Finished == true -> Outcome = succeeded(deterministically)
        ;   Outcome = succeeded(nondeterministically)
        )
    ->  true
    ;   Outcome = failed
    ).

test_problem(Outcome, Options, _, "expected the exception ~q, but it ~q", [Expected, Outcome]) :-
    memberchk(throws(Expected), Options),
    \+ subsumes_term(raised(Expected), Outcome).
test_problem(raised(Ball), Options, _, "it raised ~q", [Ball]) :- \+ memberchk(throws(_), Options).
test_problem(failed, Options, _, "it failed", []) :- \+ memberchk(fail, Options).
test_problem(succeeded(_), Options, _, "it should have failed", []) :- memberchk(fail, Options).
test_problem(succeeded(_), _, Checks, "~q does not hold", [Plain]) :-
    member(Check, Checks),
    \+ catch(Check, error(_, _), fail),
    strip_module(Check, _, Plain).

report_failed_test(Label, Format, Arguments, failed) :-
    brief_text(Format, Arguments, Problem),
    print_message(error, format("test ~q: ~w", [Label, Problem])).
