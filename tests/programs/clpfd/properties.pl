% Random models against plain enumeration. Each query gives the seeds that disagree.
:- use_module(library(clpfd)).

% A build that collects at every chance is hundreds of times slower, and takes one seed in twenty.
stride(Stride) :-
    statistics(garbage_collection, [Before|_]),
    numlist(1, 100, _),
    statistics(garbage_collection, [After|_]),
    ( After > Before + 1 -> Stride = 20 ; Stride = 1 ).

disagreeing(Property, From, To, Seeds) :-
    stride(Stride),
    findall(Seed, ( between(From, To, Seed), Seed mod Stride =:= 0, set_random(seed(Seed)), \+ Property ),
            Seeds).

% The meaning of a ground goal, in plain Prolog.
holds(X in Domain) :- !, inside(X, Domain).
holds(1) :- !.
holds(0) :- !, fail.
holds(#\ P) :- !, \+ holds(P).
holds(P #/\ Q) :- !, holds(P), holds(Q).
holds(P #\/ Q) :- !, ( holds(P) -> true ; holds(Q) ).
holds(P #==> Q) :- !, ( holds(P) -> holds(Q) ; true ).
holds(P #\ Q) :- !, ( holds(P) -> \+ holds(Q) ; holds(Q) ).
holds(P #<==> Q) :- !, \+ holds(P #\ Q).
holds(X = Y) :- !, X =:= Y.
holds(all_different(Xs)) :- !, is_set(Xs).
holds(all_distinct(Xs)) :- !, is_set(Xs).
holds(element(I, Xs, X)) :- !, nth1(I, Xs, X).
holds(tuples_in([Xs], Rows)) :- !, memberchk(Xs, Rows).
holds(lex_chain([Xs, Ys])) :- !, Xs @=< Ys.
holds(Goal) :-
    Goal =.. [Relation, Left, Right],
    plain(Relation, Test),
    value(Left, L),
    value(Right, R),
    call(Test, L, R).

plain(#=, =:=). plain(#\=, =\=). plain(#<, <). plain(#>, >). plain(#=<, =<). plain(#>=, >=).

value(Integer, Integer) :- integer(Integer), !.
value(Expression, Value) :-
    Expression =.. [Name|Arguments],
    maplist(value, Arguments, Values),
    Call =.. [Name|Values],
    \+ ( Call = Base ^ Exponent, Exponent < 0, abs(Base) =\= 1 ),
    catch(Value is Call, error(evaluation_error(_), _), fail).

inside(X, A \/ B) :- !, ( inside(X, A) -> true ; inside(X, B) ).
inside(X, Low..High) :- !, ( Low == inf -> true ; X >= Low ), ( High == sup -> true ; X =< High ).
inside(X, X).

small(N) :- random_between(-4, 4, N).

small_domain(Domain) :-
    random_between(-4, 1, Low),
    random_between(2, 4, High),
    random_between(Low, High, Gap),
    Above is Gap + 2,
    random_member(Domain, [Low..High, Low..High, Low..Gap \/ Above..High]).

leaf(Variables, Leaf) :- ( maybe(0.75) -> random_member(Leaf, Variables) ; small(Leaf) ).

expression(linear, _, Variables, Expression) :- !,
    maplist(leaf(Variables), [X, Y]),
    small(K),
    random_member(Expression, [X, X, X + K, X + Y, X - Y, K * X + Y]).
expression(Kind, Depth, Variables, Expression) :-
    (   ( Depth =:= 0 ; maybe(0.3) ) -> leaf(Variables, Expression)
    ;   Below is Depth - 1,
        maplist(expression(Kind, Below, Variables), [A, B]),
        leaf(Variables, Exponent),
        random_member(Expression, [ A + B, A - B, A * B, A // B, A div B, A mod B, A rem B, A ^ Exponent,
                                    abs(A), min(A, B), max(A, B), -A, abs(A - B), A /\ B
                                  ])
    ).

comparison(Kind, Variables, Goal) :-
    maplist(expression(Kind, 2, Variables), [Left, Right]),
    random_member(Relation, [#=, #=, #\=, #<, #>, #=<, #>=]),
    Goal =.. [Relation, Left, Right].

constraint(Kind, Variables, Goal) :-
    maplist(comparison(Kind, Variables), [P, Q]),
    maplist(leaf(Variables), [X, Y, Z, W]),
    small_domain(Domain),
    findall([A, B], ( between(1, 25, _), small(A), small(B) ), Rows),
    (   ( Kind == linear ; maybe ) -> Goal = P
    ;   random_member(Goal, [ #\ P, P #/\ Q, P #\/ Q, P #==> Q, P #\ Q, P #<==> Q, X in Domain #<==> P,
                              #\ (P #\/ Q), all_different([X, Y, Z]), all_distinct([X, Y, Z, W]),
                              element(X, [Y, Z, 1], W), tuples_in([[X, Y]], Rows),
                              lex_chain([[X, Y], [Z, W]]), X = Y
                            ])
    ).

in_small_domain(Variable, Variable in Domain) :- small_domain(Domain).

model(Kind, Variables, Goals) :-
    random_between(1, 3, Count),
    length(Constraints, Count),
    maplist(constraint(Kind, Variables), Constraints),
    maplist(in_small_domain, Variables, Domains),
    append(Domains, Constraints, Goals).

enumerated(Variables, Goals, Template, Set) :-
    findall(Template, ( maplist(between(-4, 4), Variables), maplist(holds, Goals) ), All),
    sort(All, Set).

solved(Goals, Template, Set) :-
    findall(Template,
            ( maplist(call, Goals),
              term_variables(Template-Goals, Left),
              Left ins -1000000..1000000,
              labeling([ff], Left)
            ),
            All),
    sort(All, Set).

labeling_finds_all :-
    length(Variables, 3),
    model(any, Variables, Ordered),
    enumerated(Variables, Ordered, Variables, Expected),
    random_permutation(Ordered, Goals),
    maplist(random_member, Options, [[leftmost, ff, ffc, min, max], [up, down], [step, enum, bisect]]),
    findall(Variables, ( maplist(call, Goals), labeling(Options, Variables) ), Found),
    msort(Found, Expected).

costs_come_in_order :-
    length(Variables, 3),
    model(linear, Variables, Goals),
    expression(linear, 1, Variables, Cost),
    enumerated(Variables, Goals, Variables, Expected),
    findall(Value-Variables,
            ( maplist(call, Goals), labeling([max(Cost)], Variables), Value is -Cost ), Found),
    keysort(Found, Found),
    pairs_values(Found, Solutions),
    msort(Solutions, Expected).

% Domains too large to enumerate, round a point that is known to be a solution.
around(Value, Variable, Variable in Low..High) :-
    random_member(Reach, [3, 400, 100000, 100000000000000000000]),
    Below is Value - random(Reach),
    Above is Value + random(Reach),
    random_member(Low, [Below, Below, Value, inf]),
    random_member(High, [Above, Above, Value, sup]).

bounds_keep_a_solution :-
    random_member(Call,
                  [X * Y, X // Y, X div Y, X mod Y, X rem Y, X ^ Y, abs(X), min(X, Y), max(X, Y), X - 3 * Y]),
    random_member(Scale, [3, 50, 1152921504606846980, 1000000000000000000000000]),
    A is random(2 * Scale) - Scale,
    ( ( Call = _ ^ _ ; maybe ) -> random_between(-3, 9, B) ; B is random(2 * Scale) - Scale ),
    copy_term(X-Y-Call, A-B-Ground),
    (   value(Ground, C)
    ->  maplist(around, [A, B, C], [X, Y, Z], Domains),
        random_permutation([Z #= Call|Domains], Goals),
        maplist(call, Goals),
        random_permutation([X = A, Y = B], [First, Second]),
        First, Second,
        Z == C
    ;   \+ _ #= Ground
    ).

projected(Purpose, Goals, Kept, Projection) :-
    findall(Copy,
            ( maplist(call, Goals),
              term_variables(Kept, Variables),
              '$solver_project'(clpfd, Purpose, Variables, Found),
              copy_term_nat(Kept-Found, Copy)
            ),
            Copies),
    ( Copies = [Kept-Projection] -> true ; Projection = [0 #= 1] ).

projection_is_exact(Kind) :-
    Variables = [X, Y, _, _],
    model(Kind, Variables, Goals),
    solved(Goals, X-Y, Expected),
    forall(member(Purpose, [answer, show]),
           ( projected(Purpose, Goals, X-Y, Projection), solved(Projection, X-Y, Expected) )),
    projected(call, Goals, X-Y, Weaker),
    term_variables(X-Y, Visible),
    term_variables(Visible-Weaker, Visible),
    solved(Weaker, X-Y, More),
    ord_subset(Expected, More).

% The local has no domain, so that only reasoning can remove it.
unbounded_projection_is_exact :-
    length(Goals, 3),
    maplist(constraint(linear, [X, Y, Local]), Goals),
    Box = ([X, Y] ins -3..3),
    findall(X-Y, ( Box, label([X, Y]), \+ \+ ( Local in -200..200, maplist(call, Goals), label([Local]) ) ),
            Expected),
    projected(answer, Goals, X-Y, Projection),
    findall(X-Y, ( Box, label([X, Y]), \+ \+ ( term_variables(Projection, Left), Left ins -200..200,
                                               maplist(call, Projection), label(Left) ) ), Expected).

two_projections(Variables, Goals, Others) :-
    length(Hidden, 1),
    append(Variables, Hidden, All),
    random_member(Kind, [linear, any]),
    model(Kind, All, Model),
    random_select(_, Model, Rest),
    maplist(in_small_domain, All, Domains),
    random_member(Extra, Domains),
    projected(answer, Model, Variables, Goals),
    projected(answer, [All ins -4..4, Extra|Rest], Variables, Others).

entailment_and_union_are_sound :-
    Pair = [_, _],
    two_projections(Pair, Goals, Others),
    term_variables(Pair, Variables),
    solved(Goals, Pair, Mine),
    solved(Others, Pair, Theirs),
    ( '$solver_entails'(clpfd, Variables, Goals, Others) -> ord_subset(Mine, Theirs) ; true ),
    (   '$solver_union'(clpfd, Variables, Goals, Others, Both)
    ->  ord_union(Mine, Theirs, Union),
        solved(Both, Pair, Union)
    ;   true
    ).

% Every value that all_distinct/1 leaves is part of a solution.
distinct_is_domain_consistent :-
    length(Variables, 5),
    maplist(in_random_set, Variables, Sets),
    findall(Variables, ( maplist(member, Variables, Sets), is_set(Variables) ), Solutions),
    (   all_distinct(Variables)
    ->  transpose(Solutions, Columns),
        maplist(has_just_values, Variables, Columns)
    ;   Solutions == []
    ).

in_random_set(X, Set) :- random_between(2, 4, Size), randset(Size, 6, Set), element(_, Set, X).

has_just_values(X, Column) :- sort(Column, Values), length(Values, Size), fd_size(X, Size).

%! disagreeing(labeling_finds_all, 1, 500, R)
%= []
%! disagreeing(costs_come_in_order, 1, 40, R)
%= []
%! disagreeing(bounds_keep_a_solution, 1, 5000, R)
%= []
%! disagreeing(projection_is_exact(linear), 1, 200, R)
%= []
%! disagreeing(projection_is_exact(any), 1, 200, R)
%= []
%! disagreeing(unbounded_projection_is_exact, 1, 200, R)
%= []
%! disagreeing(entailment_and_union_are_sound, 1, 200, R)
%= []
%! disagreeing(distinct_is_domain_consistent, 1, 150, R)
%= []
