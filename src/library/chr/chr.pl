% Constraint Handling Rules at run time: looking at the store, tracing, and the store as a solver.
:- module(chr,
          [ find_chr_constraint/1, current_chr_constraint/1, chr_show_store/1,
            chr_trace/0, chr_notrace/0, chr_leash/1
          ]).

:- takes_module(current_chr_constraint(:)).

%!  find_chr_constraint(?Constraint) is nondet.
%   Of any module, in the order of declaration, and then newest first.
find_chr_constraint(Constraint) :-
    (   chr_unstored_active(Active)
    ->  ( strip_module(Active, _, Constraint) ; chr_stored(Constraint) )
    ;   chr_stored(Constraint)
    ).

chr_stored(Constraint) :-
    chr_candidates(Constraint, Lists),
    member(List, Lists),
    chr_instance(List, Constraint).

current_chr_constraint(Qualified) :-
    in_some_module(Qualified, Asked, Constraint),
    chr_modules_meant(Asked, Constraint, Module),
    (   chr_unstored_active(Active), strip_module(Active, Module, Constraint)
    ;   chr_candidates(Constraint, Lists),
        member(List, Lists),
        List = [Newest|_],
        chr_suspension(Newest, Goal, _),
        strip_module(Goal, Module, _),
        chr_instance(List, Constraint)
    ).

% If user has no constraints of its own, it sees those of every module.
chr_modules_meant(Asked, Constraint, Module) :-
    (   atom(Asked), callable(Constraint) -> '$home_goal'(Asked:Constraint, Home), strip_module(Home, Module, _)
    ;   Asked == user, \+ ( '$chr_constraint'(Name, _, _), atom(Name) ) -> true
    ;   Module = Asked
    ).

chr_show_store(Module) :-
    forall(current_chr_constraint(Module:Constraint), (print(Constraint), nl)).

chr_trace :- chr_set_tracing(true).
chr_notrace :- chr_set_tracing(false).

% Only trace/0 stops to ask, and leash/1 says where.
chr_leash(_Ports).

chr_trace_active(Before, Suspension) :-
    (   Before == [] -> chr_trace_port('Insert', [], [Suspension]) ; chr_trace_port('Wake', [], [Suspension]) ).

chr_trace_rule(Name, Number, Removed, Kept) :-
    (   Name = named(Label) -> true ; Label = rule(Number) ),
    append(Kept, Removed, Heads),
    chr_trace_port('Apply', Label, Heads),
    forall(member(Suspension, Removed), chr_trace_port('Remove', [], [Suspension])).

chr_trace_port(Port, Label, Suspensions) :-
    maplist(chr_numbered_goal, Suspensions, Constraints),
    (   trace_chr_event(Port, Label-Constraints) -> true
    ;   format("CHR: ~w: ", [Port]),
        ( Label == [] -> true ; format("~q @ ", [Label]) ),
        chr_write_constraints(Constraints)
    ).

chr_numbered_goal(Suspension, Goal-Identifier) :- chr_suspension(Suspension, Goal, Identifier).

chr_write_constraints([Goal-Identifier|Constraints]) :-
    format("~p # <~d>", [Goal, Identifier]),
    (   Constraints == [] -> nl ; write(', '), chr_write_constraints(Constraints) ).

'$solver_attribute'(chr, chr).

'$solver_unify'(chr, Watches, Value) :-
    chr_woken(Watches, Value, Suspensions),
    chr_reactivate_all(Suspensions).

'$solver_project'(chr, Purpose, Variables, Goals) :-
    (   Purpose == show -> chr_oldest_first(Goals) ; '$chr_goals'(Variables, Goals) ).

chr_reactivate_all([]).
chr_reactivate_all([Suspension|Suspensions]) :-
    (   Suspensions == []
    ->  chr_reactivate(Suspension)
    ;   chr_reactivate(Suspension),
        chr_reactivate_all(Suspensions)
    ).
