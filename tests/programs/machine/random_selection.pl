% Random static predicates, whose clauses open as the selection likes to see, must give the answers that trying
% each clause in turn gives. The judge holds the clauses as data, and leaves the machine nothing to select.

%? disagreements(R)
%= []
%! set_prolog_flag(occurs_check, true), disagreements(R), set_prolog_flag(occurs_check, false)
%= []
% The calls are worth making: each number of answers is common.
%! aggregate_all(set(N), (subject(Name, _), call_for(Name, G), answers(G, G, As), length(As, L), N is min(L, 2)), R)
%= [0,1,2]

% These leave no choice point: a part of an argument, a leading unification and a guard each select.
leaves_no_choice(Goal) :- call_cleanup(Goal, Done = true), ( Done == true -> true ; !, fail ).
sign([plus|_], 1).
sign([minus|_], -1).
unit(Text, Unit) :- Text = [m|_], Unit = metre.
unit(Text, Unit) :- Text = [s|_], Unit = second.
parity([N|_], small) :- N < 5.
parity([N|_], large) :- N >= 5.
kind(X, number) :- integer(X).
kind(X, term) :- compound(X).
%! leaves_no_choice((sign([plus], A), unit([m], B), parity([1], C), kind(1, D))), R = [A, B, C, D]
%= [1,metre,small,number]

disagreements(Goals) :-
    findall(Goal, ( subject(Name, Clauses), call_for(Name, Goal), \+ agrees(Goal, Clauses) ), Goals).

agrees(Goal, Clauses) :-
    answers(Goal, Goal, Found),
    answers(Goal, in_turn(Clauses, Goal), Expected),
    Found =@= Expected.

answers(Template, Goal, Answers) :-
    findall(Answer, ( catch(Goal, error(_, _), Error = error), shown(Error-Template, Answer) ), Answers).

shown(Term, Shown) :- ( cyclic_term(Term) -> Shown = cyclic ; copy_term_nat(Term, Shown) ).

in_turn(Clauses, Goal) :-
    member(Clause, Clauses),
    copy_term(Clause, clause(Head, Before, Cut, After)),
    call(=, Goal, Head),
    maplist(call, Before),
    ( Cut == ! -> ! ; true ),
    maplist(call, After).

call_for(Name, Goal) :-
    between(1, 12, _),
    length(Pool, 3),
    length(Arguments, 3),
    maplist(part(Pool, 2, 0.3), Arguments),
    Goal =.. [Name|Arguments],
    random_member(Variable, Pool),
    random_member(Constraint, [true, true, dif(Variable, a), dif(Variable, [_|_]), freeze(Variable, fail)]),
    call(Constraint).

% Variables is the share of the parts that are variables.
part(Pool, Depth, Variables, Part) :-
    (   maybe(Variables) -> random_member(Part, Pool)
    ;   ( Depth =:= 0 ; maybe ) -> random_member(Part, [1, 1, 2, a, a, [], 1.5])
    ;   random_member(Part, [f(_), [_|_], [_|_]]),
        Part =.. [_|Parts],
        Below is Depth - 1,
        maplist(part(Pool, Below, Variables), Parts)
    ).

random_clause(Name, clause(Head, Before, Cut, [A = Result])) :-
    random_between(3, 10, Size),
    length(Pool, Size),
    length(Arguments, 3),
    maplist(part(Pool, 2, 0.6), Arguments),
    Head =.. [Name|Arguments],
    term_variables(Head-Pool, [A, B, C|_]),
    random_permutation([A, B, C], [X, Y, _]),
    maplist(part(Pool, 1, 0.3), [Pattern, Result]),
    random_member(Guard, [X < Y, X >= Y, X =< 1, X =\= 2, var(X), nonvar(X), atom(X), integer(X), number(X), atomic(X), compound(X)]),
    random_member(Before, [[], [], [Guard], [Guard], [X = Pattern], [Pattern = Y, Guard], [Guard, Y = Pattern], [X = Y]]),
    random_member(Cut, [!, !, true]).

as_rule(clause(Head, Before, Cut, After), (Head :- Body)) :-
    append(Before, [Cut|After], Goals),
    comma_list(Body, Goals).

random_subject(Number, Terms) :-
    atom_concat(subject_, Number, Name),
    random_between(2, 5, Count),
    length(Clauses, Count),
    maplist(random_clause(Name), Clauses),
    maplist(as_rule, Clauses, Rules),
    Terms = [subject(Name, Clauses)|Rules].

:- discontiguous subject/2.

term_expansion(subjects(Count), Terms) :-
    set_random(seed(1)),
    findall(Term, ( between(1, Count, Number), random_subject(Number, Some), member(Term, Some) ), Terms).

subjects(400).
