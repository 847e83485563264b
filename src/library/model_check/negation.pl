% Constructive negation: the part of a constrained state in which a goal has no solution.
%
% `\+ {X =< 5}` fails if any value of X is at most 5, and so would miss the values that are not. Here each
% solution of the goal is projected to a conjunction of literals, and one literal of each is denied.
:- module(model_check_negation, []).

:- meta_predicate outside_solutions(0, ?).

%!  outside_solutions(:Goal, +Term) is nondet.
%   Constrains the variables of Term to each of some disjoint cases, which together are where Goal fails.
outside_solutions(Goal, Term) :-
    (   ground(Term) -> \+ Goal
    ;   % Whatever other variables the pending goals have are held fixed as well.
        '$residual_goals'(Term, Pending),
        term_variables(Term-Pending, Variables),
        findall(Solution, ( Goal, pending_copy(Variables, Solution) ), Solutions),
        (   Solutions == [] -> true
        ;   pending_copy(Variables, Plain-Known),
            maplist(solution_literals(Plain, Known), Solutions, Conjunctions),
            Plain = Variables,
            maplist(deny_conjunction, Conjunctions)
        )
    ).

%!  pending_copy(+Term, -Copy) is semidet.
%   Copy is Term-Goals without attributes. Unlike copy_term/3, it has the goals of CHR too.
pending_copy(Term, Copy) :-
    term_variables(Term, Variables),
    '$residual_goals'(Variables, Goals),
    copy_term_nat(Term-Goals, Copy).

% What a solution says of Variables, beyond the goals that were Known before it.
solution_literals(Variables, Known, Values-Goals, Literals) :-
    binding_literals(Variables, Values, [], Bindings),
    exclude(has_identical(Known), Goals, Added),
    append(Bindings, Added, Literals),
    term_variables(Variables-Literals, All),
    (   same_length(All, Variables) -> true ; cannot_deny(Literals) ).

binding_literals([], [], _, []).
binding_literals([Variable|Variables], [Value|Values], Seen, Literals) :-
    (   var(Value), \+ has_identical(Seen, Value) -> Value = Variable, Literals = Rest
    ;   Literals = [Variable = Value|Rest]
    ),
    binding_literals(Variables, Values, [Variable|Seen], Rest).

deny_conjunction([Literal|Literals]) :-
    (   deny_literal(Literal)
    ;   Literals \== [],
        call_library_goals([Literal]),
        deny_conjunction(Literals)
    ).

deny_literal(Left = Right) :- !,
    (   clp_type(Left, clpq), ( clp_type(Right, clpq) ; rational(Right) ) -> {Left =\= Right}
    ;   fd_var(Left), ( fd_var(Right) ; integer(Right) ) -> '#\\='(Left, Right)
    ;   dif(Left, Right)
    ).
deny_literal(dif(Left, Right)) :- !,
    Left = Right.
deny_literal({Constraint}) :- !,
    clpq_negation(Constraint, Negation),
    {Negation}.
deny_literal(Literal) :-
    (   functor(Literal, Name, 2), memberchk(Name, [in, '#=', '#\\=', '#<', '#=<', '#>', '#>='])
    ->  '#\\'(Literal)
    ;   cannot_deny([Literal])
    ).

cannot_deny(Literals) :-
    copy_term_nat(Literals, Plain),
    throw(error(domain_error(negatable_constraints, Plain),
                context(_, 'describe the bad states instead, with never/1'))).
