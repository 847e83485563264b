% Random Datalog with negation, changed at random between queries, against the alternating fixpoint.
:- table (p/1, q/1, r/2, s/0, t/2) as dynamic.
:- dynamic e/2, rule/2.

constant(C) :- between(1, 3, C).
derived(p(_)). derived(q(_)). derived(r(_, _)). derived(s). derived(t(_, _)).

random_atom(Variables, Atom) :-
    findall(General, derived(General), Atoms),
    random_member(Atom, Atoms),
    term_variables(Atom, Arguments),
    maplist(random_argument(Variables), Arguments).

random_argument(Variables, Argument) :-
    (   maybe(0.25) -> random_between(1, 3, Argument) ; random_member(Argument, Variables) ).

% Negative literals and the head are made ground by constant/1, as late as can be.
random_rule(Head, Body) :-
    Variables = [_, _, _],
    random_atom(Variables, Head),
    random_between(0, 3, Length),
    length(Literals, Length),
    maplist(random_literal(Variables), Literals),
    append(Literals, [ground_all(Head)], Body).

random_literal(Variables, Literal) :-
    random_between(1, 5, Kind),
    (   Kind =< 2 -> random_atom(Variables, Literal)
    ;   Kind =< 4 -> random_atom(Variables, Atom), Literal = negated(Atom)
    ;   Literal = e(X, Y), maplist(random_argument(Variables), [X, Y])
    ).

ground_all(Term) :- term_variables(Term, Variables), maplist(constant, Variables).

body_goal([], true).
body_goal([Literal|Literals], (Goal, Rest)) :-
    (   Literal = negated(Atom) -> Goal = (ground_all(Atom), tnot(Atom)) ; Goal = Literal ),
    body_goal(Literals, Rest).

add_rule :-
    random_rule(Head, Body),
    body_goal(Body, Goal),
    assertz(rule(Head, Body)),
    assertz((Head :- Goal)).

remove_rule :-
    findall(Reference, clause(rule(_, _), true, Reference), References),
    (   random_member(Chosen, References)
    ->  clause(rule(Head, Body), true, Chosen),
        erase(Chosen),
        body_goal(Body, Goal),
        once(( copy_term(Head, Any), clause(Any, Other, Twin), clause(Stored, Whole, Twin),
               Stored-Whole =@= Head-Goal, nonvar(Other) )),
        erase(Twin)
    ;   true
    ).

flip_fact :-
    random_between(1, 3, X),
    random_between(1, 3, Y),
    (   retract(e(X, Y)) -> true ; assertz(e(X, Y)) ).

% The reference: the least model when negation is judged by Assumed.
consequences(Assumed, Known, Model) :-
    findall(Head, ( rule(Head, Body), maplist(holds(Assumed, Known), Body) ), Heads),
    sort(Heads, Next),
    (   Next == Known -> Model = Known ; consequences(Assumed, Next, Model) ).

holds(Assumed, Known, Literal) :-
    (   Literal = negated(Atom) -> ground_all(Atom), \+ memberchk(Atom, Assumed)
    ;   derived(Literal) -> member(Literal, Known)
    ;   call(Literal)
    ).

alternate(Certain, True, Possible) :-
    consequences(Certain, [], Upper),
    consequences(Upper, [], Lower),
    (   Lower == Certain -> True = Lower, Possible = Upper ; alternate(Lower, True, Possible) ).

expected(Goal, True, Possible, Answers) :-
    findall(Goal-Truth, ( member(Goal, Possible), ( memberchk(Goal, True) -> Truth = true ; Truth = undefined ) ), Answers).

tabled(Goal, Answers) :-
    findall(Goal-Truth, ( call_delays(Goal, Delays), ( Delays == true -> Truth = true ; Truth = undefined ) ), Found),
    msort(Found, Answers).

% Gives the truth values that it has compared, so that a test that met none cannot pass.
round(Truths) :-
    random_member(Change, [add_rule, remove_rule, flip_fact, flip_fact]),
    call(Change),
    alternate([], True, Possible),
    findall(Truth,
            ( between(1, 4, _),
              random_atom([_, _], Goal),
              expected(Goal, True, Possible, Wanted),
              tabled(Goal, Got),
              (   Got == Wanted -> member(_-Truth, Got) ; throw(differs(Goal, Wanted, Got)) )
            ),
            Truths).

trial(Seed, Truth) :-
    set_random(seed(Seed)),
    forall(( derived(Head) ; Head = rule(_, _) ; Head = e(_, _) ), retractall(Head)),
    random_between(3, 12, Rules),
    forall(between(1, Rules, _), ( add_rule, flip_fact )),
    between(1, 5, _),
    round(Truths),
    member(Truth, Truths).

%! setof(Truth, Seed^(between(1, 150, Seed), trial(Seed, Truth)), R)
%= [true,undefined]
