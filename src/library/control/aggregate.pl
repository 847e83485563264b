% Counts, sums, extremes and collections over the solutions of a goal.
:- module(aggregate, [aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4]).

:- meta_predicate
    aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -), aggregate(?, ^, -), aggregate(?, ?, ^, -).

% Counts and sums take constant space.
aggregate_all(Operation, Goal, Result) :-
    (   Operation == count
    ->  Total = total(0),
        forall(Goal, increment_counter(Total, _)),
        arg(1, Total, Result)
    ;   nonvar(Operation), Operation = sum(Expression)
    ->  Total = total(0),
        forall(Goal, add_to_total(Total, Expression)),
        arg(1, Total, Result)
    ;   aggregate_template(Operation, Template),
        findall(Template, Goal, Items),
        aggregate_items(Operation, Items, Result)
    ).

add_to_total(Total, Expression) :-
    arg(1, Total, Before),
    After is Before + Expression,
    nb_setarg(1, Total, After).

aggregate_all(Operation, Discriminator, Goal, Result) :-
    aggregate_template(Operation, Template),
    findall(Discriminator-Template, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Items),
    aggregate_items(Operation, Items, Result).

aggregate(Operation, Goal, Result) :-
    aggregate_template(Operation, Template),
    bagof(Template, Goal, Items),
    aggregate_items(Operation, Items, Result).

aggregate(Operation, Discriminator, Goal, Result) :-
    aggregate_template(Operation, Template),
    setof(Discriminator-Template, Goal, Pairs),
    pairs_values(Pairs, Items),
    aggregate_items(Operation, Items, Result).

%!  aggregate_template(+Operation, -Template)
%   What each solution contributes. Any other compound term is a row of operations.
aggregate_template(Operation, Template) :-
    (   var(Operation) -> instantiation_error(Operation)
    ;   simple_aggregate(Operation, Template) -> true
    ;   compound(Operation),
        Operation =.. [_|Columns],
        must_be(list(nonvar), Columns),
        maplist(simple_aggregate, Columns, Template)
    ->  true
    ;   domain_error(aggregate_template, Operation)
    ).

simple_aggregate(count, 1).
simple_aggregate(sum(Expression), Expression).
simple_aggregate(bag(Item), Item).
simple_aggregate(set(Item), Item).
simple_aggregate(max(Value), Value).
simple_aggregate(min(Value), Value).
simple_aggregate(max(Value, Witness), Value-Witness).
simple_aggregate(min(Value, Witness), Value-Witness).

aggregate_items(count, Items, Count) :- !, length(Items, Count).
aggregate_items(sum(_), Items, Sum) :- !, sum_list(Items, Sum).
aggregate_items(bag(_), Items, Bag) :- !, Bag = Items.
aggregate_items(set(_), Items, Set) :- !, sort(Items, Set).
aggregate_items(max(_), Items, Maximum) :- !,
    pairs_keys(Pairs, Items),
    extreme_pair(>, Pairs, Maximum-_).
aggregate_items(min(_), Items, Minimum) :- !,
    pairs_keys(Pairs, Items),
    extreme_pair(<, Pairs, Minimum-_).
aggregate_items(max(_, _), Pairs, Result) :- !,
    extreme_pair(>, Pairs, Value-Witness),
    Result = max(Value, Witness).
aggregate_items(min(_, _), Pairs, Result) :- !,
    extreme_pair(<, Pairs, Value-Witness),
    Result = min(Value, Witness).
aggregate_items(Row, Items, Result) :-
    Row =.. [Name|Operations],
    foldl(aggregate_column, Operations, Results, Items, _),
    Result =.. [Name|Results].

aggregate_column(Operation, Result, Rows, Rests) :-
    maplist(list_parts, Rows, Column, Rests),
    aggregate_items(Operation, Column, Result).

list_parts([First|Rest], First, Rest).

% Values are compared as numbers if all can be evaluated, and otherwise in the standard order.
extreme_pair(Better, Pairs, Best) :-
    (   catch(evaluate_keys(Pairs, Evaluated), error(type_error(_, _), _), fail)
    ->  Evaluated = [First|Rest]
    ;   Pairs = [First|Rest]
    ),
    best_pair(Rest, Better, First, Best).

evaluate_keys([], []).
evaluate_keys([Expression-Witness|Pairs], [Value-Witness|Evaluated]) :-
    Value is Expression,
    evaluate_keys(Pairs, Evaluated).

best_pair([], _, Best, Best).
best_pair([Pair|Pairs], Better, OldPair, Best) :-
    Pair = Value-_,
    OldPair = Old-_,
    (   number(Value), number(Old), Value =:= Old -> Kept = OldPair
    ;   Better == (<), Value @< Old -> Kept = Pair
    ;   Better == (>), Value @> Old -> Kept = Pair
    ;   Kept = OldPair
    ),
    best_pair(Pairs, Better, Kept, Best).
