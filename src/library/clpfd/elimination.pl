% Removing local variables from a system of integer constraints (see system.pl), only where the
% solutions for the other variables stay exactly the same.
:- module(clpfd_elimination, []).

:- op(700, xfx, #=).
:- op(700, xfx, #\=).
:- op(700, xfx, #=<).
:- op(450, xfx, ..).

% An elimination may add so many summands, and try so many combinations of values.
fd_growth_limit(64).
fd_trial_limit(4096).

%!  fd_simplified(+Kept, +Descriptions, -System) is semidet.
%   After each pass the system is posted afresh, which tightens domains and drops what is entailed.
fd_simplified(Kept, Descriptions, Simplest) :-
    fd_system(Kept, Descriptions, System),
    System = system(Numbered, Domains, Constraints),
    fd_constraint_variables(kept-Numbered, Visible),
    length(Visible, Count),
    fd_fresh_values(Domains, Values),
    (   (   fd_eliminate_locals(Count, Domains, Constraints, Fewer)
        ;   fd_unify_twins(Count, Constraints, Values), Fewer = Constraints
        )
    ->  fd_all_variables([kept-Numbered|Fewer], Variables),
        fd_post(Variables, Domains, Fewer, Values),
        maplist(fd_value(Values), Numbered, NewKept),
        term_variables(Values, Unknowns),
        '$fd_constraints'(Unknowns, Remaining),
        fd_simplified(NewKept, Remaining, Simplest)
    ;   Simplest = System
    ).

%!  fd_unify_twins(+KeptCount, +Constraints, +Values) is semidet.
%   Two locals that are defined alike are equal. Posting X #= 0 #\/ Y #= 0 again makes new truth values, so
%   without this a recursion that does so would never meet an earlier answer. Fails if there are no twins.
fd_unify_twins(KeptCount, Constraints, Values) :-
    findall(Definition-Local,
            ( member(Constraint, Constraints),
              fd_definition(Constraint, Local, Definition),
              Local = v(Number), Number > KeptCount
            ),
            Definitions),
    sort(Definitions, Sorted),
    group_pairs_by_key(Sorted, Groups),
    convlist(fd_unify_group(Values), Groups, [_|_]).

fd_unify_group(Values, _-[First, Second|Others], Value) :-
    maplist(fd_value(Values), [First, Second|Others], [Value|Equal]),
    maplist(=(Value), Equal).

% The constraint allows the variable one value at most, which depends only on the definition.
fd_definition(linear(Relation, Pairs, Constant, Truth), Truth, truth(Relation, Pairs, Constant)).
fd_definition(linear(#=, Pairs, Constant, 1), Variable, solution(Rest)) :-
    select(Variable-Unit, Pairs, Others),
    abs(Unit) =:= 1,
    fd_scale(linear(#=, Others, Constant, 1), Unit, Rest).
fd_definition(member(Domain)-[Truth, X], Truth, member(Domain, X)).
fd_definition(function(Name)-[Result|Operands], Result, function(Name, Operands)).
fd_definition(element-[Index, Value|Items], Value, element(Index, Items)).

%!  fd_eliminate_locals(+KeptCount, +Domains, +Constraints, -Fewer) is semidet.
%   Fails if no variable can go. Each constraint sits in a cell(Constraint), which is emptied when it is
%   replaced. Uses has the list of each variable's cells, and All that of every cell.
fd_eliminate_locals(KeptCount, Domains, Constraints, Fewer) :-
    functor(Domains, _, Count),
    Count > KeptCount,
    length(Lists, Count),
    maplist(=([]), Lists),
    Uses =.. [uses|Lists],
    Work = work(KeptCount, Domains, Uses, []),
    maplist(fd_add_constraint(Work), Constraints),
    First is KeptCount + 1,
    numlist(First, Count, Locals),
    include(fd_eliminate(Work), Locals, [_|_]),
    arg(4, Work, All),
    convlist(fd_cell_constraint, All, Fewer).

fd_add_constraint(Work, Constraint) :-
    Work = work(_, _, Uses, All),
    Cell = cell(Constraint),
    setarg(4, Work, [Cell|All]),
    fd_constraint_variables(Constraint, Variables),
    maplist(fd_add_use(Uses, Cell), Variables).

fd_add_use(Uses, Cell, v(Number)) :-
    arg(Number, Uses, Cells),
    setarg(Number, Uses, [Cell|Cells]).

fd_cell_constraint(cell(Constraint), Constraint) :- Constraint \== empty.

fd_empty_cell(Cell) :- setarg(1, Cell, empty).

fd_constraints_on(work(_, _, Uses, _), v(Number), Constraints) :-
    arg(Number, Uses, Cells),
    convlist(fd_cell_constraint, Cells, Constraints).

fd_drop_constraints_on(work(_, _, Uses, _), v(Number)) :-
    arg(Number, Uses, Cells),
    maplist(fd_empty_cell, Cells).

fd_eliminate(Work, Number) :-
    Work = work(_, Domains, _, _),
    Local = v(Number),
    fd_constraints_on(Work, Local, Constraints),
    Constraints \== [],
    arg(Number, Domains, Domain),
    (   maplist(fd_isolate(Local), Constraints, Isolated),
        fd_eliminate_linear(Isolated, Domain, New)
    ->  Gone = [Local]
    ;   Constraints = [Only],
        fd_only_defines(Only, Local, Domains)
    ->  Gone = [Local],
        New = []
    ;   fd_eliminate_by_trial(Work, Local, Gone, New)
    ),
    maplist(fd_drop_constraints_on(Work), Gone),
    maplist(fd_add_constraint(Work), New).

% As Coefficient-Rest, where Rest is the constraint without the local's summand.
fd_isolate(Local, linear(Relation, Pairs, Constant, Truth), Coefficient-Rest) :-
    Truth \== Local,
    selectchk(Local-Coefficient, Pairs, Others),
    Rest = linear(Relation, Others, Constant, Truth).

% An equation gives the local's value, so that takes its place: in the others, and in its domain.
fd_eliminate_linear(Isolated, Domain, New) :-
    map_list_to_pairs(fd_isolated_length, Isolated, Sized),
    keysort(Sized, Sorted),
    select(Length-(Unit-Equation), Sorted, Rest),
    Equation = linear(#=, _, _, 1),
    abs(Unit) =:= 1, !,
    length(Isolated, Count),
    fd_growth_limit(Limit),
    (Length - 1) * Count =< Limit,
    Sign is -Unit,
    fd_scale(Equation, Sign, Value),
    pairs_values(Rest, Others),
    maplist(fd_substitute(Value), Others, Substituted),
    fd_value_in_domain(Value, Domain, New, Substituted).
% A local that can run off to infinity gets past every disequality.
fd_eliminate_linear(Isolated, Domain, []) :-
    fd_domain_ends(Domain, Low, High),
    (   High == sup, maplist(fd_holds_far_out(1), Isolated)
    ;   Low == inf, maplist(fd_holds_far_out(-1), Isolated)
    ), !.
% Each disequality rules out one value at most.
fd_eliminate_linear(Isolated, Domain, []) :-
    maplist(fd_holds_far_out(0), Isolated), !,
    length(Isolated, Count),
    fd_domain_size(Domain, Size),
    Size > Count.
% Fourier-Motzkin elimination is exact over the integers if, of each lower and upper bound, one has
% coefficient 1. Holes do not matter if the local can go to an end of its domain.
fd_eliminate_linear(Isolated, Domain, New) :-
    maplist(fd_is_inequality, Isolated),
    partition(fd_is_lower_bound, Isolated, Lowers0, Uppers0),
    ( Domain = _.._ -> true ; Lowers0 == [] -> true ; Uppers0 == [] ),
    fd_domain_ends(Domain, Low, High),
    fd_tightest_bounds(-1, Low, Lowers0, Lowers),
    fd_tightest_bounds(1, High, Uppers0, Uppers),
    ( maplist(fd_is_unit_bound, Lowers) -> true ; maplist(fd_is_unit_bound, Uppers) ),
    length(Lowers, LowerCount),
    length(Uppers, UpperCount),
    % Refuses to add more than a few constraints, since repeated products would grow exponentially.
    (LowerCount - 2) * (UpperCount - 2) =< 8,
    findall(Combined,
            ( member(Lower, Lowers), member(Upper, Uppers), fd_combine_bounds(Lower, Upper, Combined) ),
            New).

fd_isolated_length(_-linear(_, Pairs, _, _), Length) :- length(Pairs, Length).

fd_holds_far_out(Direction, Coefficient-linear(Relation, _, _, 1)) :-
    ( Relation == (#\=) -> true ; Relation == (#=<), Coefficient * Direction < 0 ).

fd_is_inequality(_-linear(#=<, _, _, 1)).

fd_is_lower_bound(Coefficient-_) :- Coefficient < 0.

% With the domain's end among them. Of those that differ only in their constant, one is enough.
fd_tightest_bounds(Sign, End, Bounds, Tightest) :-
    (   integer(End)
    ->  Constant is -Sign * End,
        All = [Sign-linear(#=<, [], Constant, 1)|Bounds]
    ;   All = Bounds
    ),
    sort(0, @>, All, TightestFirst),
    map_list_to_pairs(fd_bound_slope, TightestFirst, Keyed),
    sort(1, @<, Keyed, Firsts),
    pairs_values(Firsts, Tightest).

fd_bound_slope(Coefficient-linear(_, Pairs, _, _), Coefficient-Pairs).

fd_is_unit_bound(Coefficient-_) :- abs(Coefficient) =:= 1.

fd_combine_bounds(Negative-Lower, Positive-Upper, Combined) :-
    fd_scale(Lower, Positive, Scaled),
    Factor is -Negative,
    fd_substitute(Upper, Factor-Scaled, Combined).

% Adds Factor times the sum of the first to that of the second.
fd_substitute(Value, Factor-linear(Relation, Pairs, Constant, Truth), linear(Relation, Sum, Total, Truth)) :-
    fd_scale(Value, Factor, linear(_, Added, Offset, _)),
    Total is Constant + Offset,
    append(Pairs, Added, Both),
    keysort(Both, Sorted),
    group_pairs_by_key(Sorted, Groups),
    convlist(fd_total_coefficient, Groups, Sum).

fd_total_coefficient(Variable-Coefficients, Variable-Total) :-
    sum_list(Coefficients, Total),
    Total =\= 0.

fd_value_in_domain(linear(_, Pairs, Constant, _), Domain, Constraints, Tail) :-
    (   Pairs = [Variable-Sign], abs(Sign) =:= 1
    ->  Offset is -Sign * Constant,
        '$fd_image'(Domain, Sign, Offset, Image),
        Constraints = [member(Image)-[1, Variable]|Tail]
    ;   Offset is -Constant,
        '$fd_image'(Domain, 1, Offset, Low..High),
        fd_between(Low, High, Pairs, Constraints, Tail)
    ).

fd_domain_ends(Domain, Low, High) :-
    in(Variable, Domain),
    fd_inf(Variable, Low),
    fd_sup(Variable, High).

fd_domain_size(Domain, Size) :-
    in(Variable, Domain),
    fd_size(Variable, Size),
    Size \== sup.

% The local is a truth value or a result that is used nowhere, and its domain allows whatever it may be.
fd_only_defines(linear(_, Pairs, _, Local), Local, _) :- \+ memberchk(Local-_, Pairs).
fd_only_defines(member(_)-[Local, Other], Local, _) :- Other \== Local.
fd_only_defines(function(Name)-[Local|Operands], Local, Domains) :-
    \+ memberchk(Local, Operands),
    maplist(fd_value(Domains), [Local|Operands], [Allowed|Sets]),
    pairs_keys_values(Pairs, Operands, Arguments),
    ( Pairs = [Same-Argument, Same-Other] -> Argument = Other ; true ),
    maplist(in, Arguments, Sets),
    Call =.. [Name|Arguments],
    fd_total(Call, _, 1, Defined),
    Defined == 1,
    Result #= Call,
    '$fd_within'(Result, Allowed).

% A small cluster of locals that hangs on one kept variable, or on none, comes down to a domain for it.
fd_eliminate_by_trial(Work, Local, Locals, New) :-
    Work = work(KeptCount, Domains, _, _),
    fd_cluster([Local], Work, 1, [], Variables),
    partition(fd_is_kept(KeptCount), Variables, Kept, Locals),
    Kept \= [_, _|_],
    maplist(fd_constraints_on(Work), Locals, Lists),
    ord_union(Lists, Constraints),
    fd_fresh_values(Domains, Values),
    maplist(fd_value(Values), Locals, Hidden),
    ( Kept = [Anchor] -> fd_value(Values, Anchor, Shown) ; Anchor = 0, Shown = 0 ),
    findall(Shown, ( fd_post(Variables, Domains, Constraints, Values), indomain(Shown), once(label(Hidden)) ),
            Supported),
    fd_values_domain(Supported, Domain),
    New = [member(Domain)-[1, Anchor]].

fd_is_kept(KeptCount, v(Number)) :- Number =< KeptCount.

fd_cluster([], _, _, Variables, Variables).
fd_cluster([Variable|Waiting], Work, Combinations, Seen, Variables) :-
    (   memberchk(Variable, Seen) -> fd_cluster(Waiting, Work, Combinations, Seen, Variables)
    ;   Work = work(KeptCount, Domains, _, _),
        fd_value(Domains, Variable, Domain),
        fd_domain_size(Domain, Size),
        More is Combinations * Size,
        fd_trial_limit(Limit),
        More =< Limit,
        (   fd_is_kept(KeptCount, Variable) -> Constraints = []
        ;   fd_constraints_on(Work, Variable, Constraints)
        ),
        fd_all_variables(Constraints, Neighbours),
        append(Neighbours, Waiting, Next),
        fd_cluster(Next, Work, More, [Variable|Seen], Variables)
    ).
