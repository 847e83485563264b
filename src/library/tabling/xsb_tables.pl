% XSB's predicates for looking into tables, and its names for what is here under others.
:- module(tables,
          [ get_call/3, get_calls/3, get_returns/2, get_returns_and_tvs/3, get_returns_and_dls/3,
            get_returns_for_call/2, get_residual/2, variant_get_residual/2, call_tv/2, sk_not/1, 't not'/1,
            tfindall/3, abolish_table_call/1, abolish_table_call/2, abolish_table_subgoals/2,
            abolish_table_pred/2, incr_assert/1, incr_asserta/1, incr_assertz/1, incr_retract/1,
            incr_retractall/1, incr_table_update/0
          ]).

:- meta_predicate call_tv(0, -), sk_not(0), 't not'(0), tfindall(?, 0, -).

get_call(Qualified, '$table'(Call), Return) :-
    strip_module(Qualified, _, Goal),
    must_be(callable, Goal),
    current_table(Goal, '$table'(Call)),
    return_of_call(Goal, Return).

get_calls(Qualified, '$table'(Call), Return) :-
    strip_module(Qualified, _, Pattern),
    current_table(Call, _),
    copy_term(Call, Goal),
    return_of_call(Goal, Return),
    Goal = Pattern.

return_of_call(Goal, Return) :-
    term_variables(Goal, Variables),
    Return =.. [ret|Variables].

get_returns(Table, Return) :-
    table_answer(Table, Return, _, _).

get_returns_and_tvs(Table, Return, Value) :-
    table_answer(Table, Return, _, Truth),
    (   Truth == true -> Value = t ; Value = u ).

get_returns_and_dls(Table, Return, Bodies) :-
    table_answer(Table, Found, Answer, Truth),
    (   Truth == true -> Bodies = []
    ;   Table = '$table'(Call),
        copy_term_nat(Answer, Plain),
        '$undefined_answers'(Call, Undefined),
        findall(Body, ( member(Head-Known, Undefined), Head =@= Plain, member(Body, Known) ), All),
        list_to_set(All, Bodies)
    ),
    Return = Found.

% Return is bound only afterwards, or another table would be called.
table_answer(Table, Return, Answer, Truth) :-
    must_be(nonvar, Table),
    (   Table = '$table'(Call) -> true ; type_error(table, Table) ),
    copy_term(Call, Answer),
    return_of_call(Answer, Found),
    call_tv(Answer, Truth),
    Return = Found.

get_returns_for_call(Goal, Answer) :-
    get_call(Goal, Table, _),
    table_answer(Table, _, Found, _),
    Answer = Found.

get_residual(Goal, Body) :-
    get_calls(Goal, Table, Return),
    answer_body(Table, Return, Body).

variant_get_residual(Goal, Body) :-
    get_call(Goal, Table, Return),
    answer_body(Table, Return, Body).

answer_body(Table, Return, Body) :-
    get_returns_and_dls(Table, Return, Bodies),
    (   Bodies == [] -> Body = [] ; member(Body, Bodies) ).

% Unlike call_delays/2, this does not pass the goal's conditions on to its caller.
call_tv(Goal, Truth) :-
    '$swap_delays'([], Outer),
    (   call(Goal) *-> '$answer_truth'(Found) ),
    '$swap_delays'(Outer, _),
    Truth = Found.

sk_not(Goal) :- not_exists(Goal).
't not'(Goal) :- tnot(Goal).
tfindall(Template, Goal, Results) :- findall(Template, Goal, Results).

% A complete table needs no other, so there is no choice to make about abolishing those that read it.
abolish_table_call(Goal) :- abolish_table_subgoals(Goal).
abolish_table_call(Goal, _Options) :- abolish_table_subgoals(Goal).
abolish_table_subgoals(Goal, _Options) :- abolish_table_subgoals(Goal).
abolish_table_pred(Predicate, _Options) :- abolish_table_pred(Predicate).

% Tables follow every change, so the incremental forms are the ordinary ones.
incr_assert(Clause) :- assertz(Clause).
incr_asserta(Clause) :- asserta(Clause).
incr_assertz(Clause) :- assertz(Clause).
incr_retract(Clause) :- retract(Clause).
incr_retractall(Head) :- retractall(Head).
incr_table_update.
