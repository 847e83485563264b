% Taking part of a goal's solutions, or taking them in another order.
:- module(solution_sequences,
          [call_nth/2, limit/2, offset/2, distinct/1, distinct/2, reduced/1, order_by/2, group_by/4]).

:- meta_predicate
    call_nth(0, ?), limit(+, 0), offset(+, 0), distinct(0), distinct(?, 0), reduced(0), order_by(+, 0),
    group_by(?, ?, 0, -).

% All counting goes through this clause: its cut also keeps a tabled call from suspending inside.
call_counted(Goal, Last, Count) :-
    Counter = count(0),
    call(Goal),
    increment_counter(Counter, Count),
    ( Count == Last -> ! ; true ).

increment_counter(Counter, Count) :-
    arg(1, Counter, Before),
    Count is Before + 1,
    nb_setarg(1, Counter, Count).

call_nth(Goal, Nth) :-
    (   var(Nth) -> true
    ;   must_be(nonneg, Nth),
        Nth > 0
    ),
    call_counted(Goal, Nth, Count),
    Nth = Count.

limit(Limit, Goal) :-
    (   ( Limit == infinite ; Limit == inf ) -> call(Goal)
    ;   must_be(integer, Limit),
        Limit > 0,
        call_counted(Goal, Limit, _)
    ).

offset(Skipped, Goal) :-
    must_be(integer, Skipped),
    ( Skipped < 0 -> domain_error(not_less_than_zero, Skipped) ; true ),
    call_counted(Goal, none, Count),
    Count > Skipped.

reduced(Goal) :- distinct(Goal).

distinct(Goal) :-
    term_variables(Goal, Witness),
    distinct(Witness, Goal).

distinct(Witness, Goal) :-
    empty_nb_set(Seen),
    call_counted(Goal, none, _),
    ( ground(Witness) -> Plain = Witness, Constraints = [] ; copy_term(Witness, Plain, Constraints) ),
    add_nb_set(Plain-Constraints, Seen, true).

order_by(Orders, Goal) :-
    must_be(list, Orders),
    ( Orders == [] -> domain_error(non_empty_list, Orders) ; true ),
    maplist(order_key, Orders, Keys, Directions),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    sort_by_columns(Directions, 2, Rows, Sorted),
    member(Row, Sorted).

order_key(Order, Key, Direction) :-
    (   var(Order) -> instantiation_error(Order)
    ;   Order = asc(Key) -> Direction = (@=<)
    ;   Order = desc(Key) -> Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ).

% The sort is stable, so the most significant column goes last.
sort_by_columns([], _, Rows, Rows).
sort_by_columns([Direction|Directions], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_by_columns(Directions, Next, Rows, Partly),
    sort(Column, Direction, Partly, Sorted).

group_by(By, Template, Goal, Bag) :-
    term_variables(By, Kept),
    term_variables(Kept-Goal, All),
    append(Kept, Hidden, All),
    bagof(Template, Hidden^Goal, Bag).
