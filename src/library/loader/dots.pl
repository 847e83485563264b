% Dict.Function in a clause or a query. Each becomes a variable, and a goal that gives its value just before
% the goal that it stands in. The reader wraps a term that has any in '$with_dots'/1, so no other is searched.
% A quasi-quotation may leave '$result_of'(Goal, Variable) in its place, which is treated alike.
:- module('$dots', []).

'$with_dots'(Query) :-
    unquoted(user, [], Query, Dotted),
    undotted_goal(user, Dotted, Goal),
    call(Goal).

undotted_clause(_, Term, Term) :- var(Term), !.
undotted_clause(_, Module:Term, Module:Clause) :- atom(Module), !, undotted_clause(Module, Term, Clause).
undotted_clause(Module, (:- Directive), (:- Goal)) :- !, undotted_goal(Module, Directive, Goal).
undotted_clause(Module, (Left => Body0), (Guarded => Body)) :- !,
    ( Left = (Head, Guard0) -> Guarded = (Head, Guard), undotted_goal(Module, Guard0, Guard) ; Guarded = Left ),
    undotted_goal(Module, Body0, Body).
undotted_clause(Module, Name @ Rule0, Name @ Rule) :- !, undotted_clause(Module, Rule0, Rule).
undotted_clause(Module, Rule0 pragma Hints, Rule pragma Hints) :- !, undotted_clause(Module, Rule0, Rule).
undotted_clause(Module, (Heads <=> Body0), (Heads <=> Body)) :- !, undotted_goal(Module, Body0, Body).
undotted_clause(Module, (Heads ==> Body0), (Heads ==> Body)) :- !, undotted_goal(Module, Body0, Body).
undotted_clause(Module, Term, Clause) :-
    ( Term = (Written :- Body0) -> true ; Written = Term, Body0 = true ),
    undotted_goal(Module, Body0, Body),
    ( method_head(Written, Method) -> Head0 = Method ; Head0 = Written ),
    take_dots(Head0, Head, Goals, []),
    comma_list(Whole, [Body|Goals]),
    ( Whole == true -> Clause = Head ; Clause = (Head :- Whole) ).

method_head(Written, Head) :-
    subsumes_term(_ := _, Written),
    Written = (Qualified := Value),
    ( subsumes_term(_:_, Qualified) -> Qualified = Module:Access, Head = Module:Plain ; Access = Qualified, Head = Plain ),
    subsumes_term('$dot'(_, _), Access),
    Access = '$dot'(Dict, Function),
    compound_name_arguments(Function, Name, Arguments),
    append(Arguments, [Dict, Value], All),
    Plain =.. [Name|All].

undotted_goal(_, Goal, Goal) :- \+ compound(Goal), !.
undotted_goal(Module, Goal0, Goal) :-
    compound_name_arguments(Goal0, Name, Arguments0),
    (   goal_argument_uses(Module, Goal0, Uses)
    ->  foldl(undotted_argument(Module), Uses, Arguments0, Arguments, Goals, [Plain]),
        compound_name_arguments(Plain, Name, Arguments)
    ;   take_dots(Goal0, Plain, Goals, [Plain])
    ),
    comma_list(Goal, Goals).

undotted_argument(Module, Use, Argument0, Argument, Goals, Tail) :-
    (   Use == 0 -> undotted_goal(Module, Argument0, Argument), Goals = Tail
    ;   Use == (^) -> undotted_quantified(Module, Argument0, Argument), Goals = Tail
    ;   integer(Use), subsumes_term(_>>_, Argument0)
    ->  Argument0 = Parameters>>Body0, undotted_goal(Module, Body0, Body), Argument = Parameters>>Body, Goals = Tail
    ;   take_dots(Argument0, Argument, Goals, Tail)
    ).

undotted_quantified(Module, Goal0, Quantified) :-
    (   subsumes_term(_^_, Goal0)
    ->  Goal0 = Variables^Inner0, Quantified = Variables^Inner, undotted_quantified(Module, Inner0, Inner)
    ;   undotted_goal(Module, Goal0, Goal), quantify_new_variables(Goal0, Goal, Quantified)
    ).

take_dots(Term, Plain, Goals, Tail) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments0),
        foldl(take_dots, Arguments0, Arguments, Goals, Rest),
        (   Name == '$dot', Arguments = [Dict, Function] -> Rest = ['$dot'(Dict, Function, Plain)|Tail]
        ;   Name == '$result_of', Arguments = [Goal, Plain] -> Rest = [Goal|Tail]
        ;   compound_name_arguments(Plain, Name, Arguments), Rest = Tail
        )
    ;   Plain = Term, Goals = Tail
    ).
