% library(clpfd): constraints over the integers. Domains, comparisons and the global constraints that have
% propagators are built in (src/domain/integer); the Boolean connectives are linear constraints on 0 and 1.
:- module(clpfd,
          [ (#<==>)/2, (#==>)/2, (#<==)/2, (#\/)/2, (#/\)/2, (#\)/2, (#\)/1, sum/3, scalar_product/4, chain/2,
            zcompare/3
          ]).

:- op(760, yfx, #<==>).
:- op(750, xfy, #==>).
:- op(750, yfx, #<==).
:- op(740, yfx, #\/).
:- op(730, yfx, #\).
:- op(720, yfx, #/\).
:- op(710, fy, #\).
:- op(700, xfx, #=).
:- op(700, xfx, #\=).
:- op(700, xfx, #<).
:- op(700, xfx, #>).
:- op(700, xfx, #=<).
:- op(700, xfx, #>=).
:- op(700, xfx, in).
:- op(450, xfx, ..).

'$library_operators'(clpfd,
                     [ op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/),
                       op(730, yfx, #\), op(720, yfx, #/\), op(710, fy, #\),
                       op(700, xfx, [#=, #\=, #<, #>, #=<, #>=, in, ins, in_set]), op(450, xfx, ..)
                     ]).

'$solver_attribute'(clpfd, clpfd).

'$solver_unify'(clpfd, Attribute, Value) :- '$fd_unified'(Attribute, Value).

P #<==> Q :- fd_reify(P #<==> Q, 1).
P #==> Q :- fd_reify(P #==> Q, 1).
P #<== Q :- fd_reify(Q #==> P, 1).
P #\/ Q :- fd_reify(P #\/ Q, 1).
P #/\ Q :- fd_reify(P #/\ Q, 1).
P #\ Q :- fd_reify(P #\ Q, 1).
#\ P :- fd_reify(P, 0).

%!  fd_reify(+Formula, ?Truth)
%   Truth is 1 where Formula holds, and 0 elsewhere.
fd_reify(Formula, Truth) :-
    (   ( var(Formula) ; Formula == 0 ; Formula == 1 )
    ->  Formula in 0..1,
        Truth = Formula
    ;   fd_reify_compound(Formula, Truth)
    ).

fd_reify_compound(#\ P, Truth) :- !,
    Opposite #= 1 - Truth,
    fd_reify(P, Opposite).
fd_reify_compound(P #/\ Q, Truth) :- Truth == 1, !,
    fd_reify(P, 1),
    fd_reify(Q, 1).
fd_reify_compound(P #<==> Q, Truth) :- Truth == 1, !,
    fd_reify(P, Both),
    fd_reify(Q, Both).
fd_reify_compound(Formula, Truth) :-
    fd_connective(Formula, P, Q, A, B, Comparison), !,
    fd_reify(P, A),
    fd_reify(Q, B),
    '$fd_reify'(Comparison, Truth).
fd_reify_compound(Variable in Domain, Truth) :- !,
    '$fd_reify_in'(Variable, Domain, Truth).
fd_reify_compound(in_set(Variable, Set), Truth) :- !,
    fdset_to_range(Set, Domain),
    '$fd_reify_in'(Variable, Domain, Truth).
fd_reify_compound(tuples_in(Tuples, Rows), Truth) :- !,
    must_be(list(list), Tuples),
    must_be(list(list(integer)), Rows),
    foldl(fd_and_in_rows(Rows), Tuples, 1, Formula),
    fd_reify(Formula, Truth).
fd_reify_compound(Comparison, Truth) :-
    compound(Comparison),
    functor(Comparison, Relation, 2),
    fd_relation(Relation), !,
    (   Truth == 1 -> '$fd_reify'(Comparison, 1)
    ;   fd_total_arguments(Comparison, Total, 1, Defined),
        ( Defined == 1 -> Holds = Truth ; fd_reify(Defined #/\ Holds, Truth) ),
        '$fd_reify'(Total, Holds)
    ).
fd_reify_compound(Formula, _) :- domain_error(clpfd_reifiable_expression, Formula).

fd_connective(P #/\ Q, P, Q, A, B, A + B #>= 2).
fd_connective(P #\/ Q, P, Q, A, B, A + B #>= 1).
fd_connective(P #\ Q, P, Q, A, B, A + B #= 1).
fd_connective(P #==> Q, P, Q, A, B, A #=< B).
fd_connective(P #<== Q, P, Q, A, B, A #>= B).
fd_connective(P #<==> Q, P, Q, A, B, A #= B).

fd_relation(#=).
fd_relation(#\=).
fd_relation(#<).
fd_relation(#>).
fd_relation(#=<).
fd_relation(#>=).

fd_and_in_rows(Rows, Tuple, Formula, Formula #/\ InRows) :-
    include(same_length(Tuple), Rows, Fitting),
    foldl(fd_or_row(Tuple), Fitting, 0, InRows).

fd_or_row(Tuple, Row, Formula, Formula #\/ IsRow) :- foldl(fd_and_equal, Tuple, Row, 1, IsRow).

fd_and_equal(Left, Right, Formula, Formula #/\ Left #= Right).

%!  fd_total(+Expression, -Total, +Defined0, -Defined)
%   Total always has a value, which is that of Expression where the formula Defined holds. A comparison is
%   false elsewhere, and must not rule out the operands that make it so.
fd_total(Expression, Total, Defined0, Defined) :-
    (   compound(Expression)
    ->  fd_total_arguments(Expression, Partial, Defined0, Defined1),
        (   fd_partial_function(Partial, Total, Truth, Condition)
        ->  fd_reify(Condition, Truth),
            ( Truth == 1 -> Defined = Defined1 ; Defined = (Defined1 #/\ Truth) )
        ;   Total = Partial,
            Defined = Defined1
        )
    ;   Total = Expression,
        Defined = Defined0
    ).

fd_total_arguments(Term, Total, Defined0, Defined) :-
    Term =.. [Name|Arguments],
    fd_total_each(Arguments, Totals, Defined0, Defined),
    Total =.. [Name|Totals].

fd_total_each([], [], Defined, Defined).
fd_total_each([Expression|Expressions], [Total|Totals], Defined0, Defined) :-
    fd_total(Expression, Total, Defined0, Defined1),
    fd_total_each(Expressions, Totals, Defined1, Defined).

fd_partial_function(A // B, A // Divisor, Truth, Condition) :- fd_divisor(B, Divisor, Truth, Condition).
fd_partial_function(A div B, A div Divisor, Truth, Condition) :- fd_divisor(B, Divisor, Truth, Condition).
fd_partial_function(A mod B, A mod Divisor, Truth, Condition) :- fd_divisor(B, Divisor, Truth, Condition).
fd_partial_function(A rem B, A rem Divisor, Truth, Condition) :- fd_divisor(B, Divisor, Truth, Condition).
fd_partial_function(A ^ B, X ^ (Y * Truth), Truth, Y #>= 0 #\/ X in -1 \/ 1) :-
    \+ ( integer(B), B >= 0 ),
    X #= A,
    Y #= B.
fd_partial_function(msb(A), msb(max(X, 1)), _, X #> 0) :- X #= A.
fd_partial_function(lsb(A), lsb(max(X, 1)), _, X #> 0) :- X #= A.
fd_partial_function(popcount(A), popcount(max(X, 0)), _, X #>= 0) :- X #= A.

fd_divisor(Expression, Value + 1 - Truth, Truth, Value #\= 0) :- Value #= Expression.

sum(Variables, Relation, Expression) :-
    must_be(list, Variables),
    foldl(fd_add_product(1), Variables, 0, Sum),
    fd_compare_sum(Relation, Sum, Expression).

scalar_product(Coefficients, Variables, Relation, Expression) :-
    must_be(list(integer), Coefficients),
    must_be(list, Variables),
    foldl(fd_add_product, Coefficients, Variables, 0, Sum),
    fd_compare_sum(Relation, Sum, Expression).

fd_add_product(Coefficient, Variable, Sum, Sum + Coefficient * #(Variable)).

fd_compare_sum(Relation, Sum, Expression) :-
    must_be(nonvar, Relation),
    ( fd_relation(Relation) -> true ; domain_error(scalar_product_relation, Relation) ),
    fd_compare(Relation, Sum, Expression).

fd_compare(Relation, Left, Right) :-
    Comparison =.. [Relation, Left, Right],
    '$fd_reify'(Comparison, 1).

% library(clpz) has the arguments the other way round.
chain(Relation, Variables) :- atom(Relation), fd_relation(Relation), is_list(Variables), !, chain(Variables, Relation).
chain(Variables, Relation) :-
    ins(Variables, inf..sup),
    must_be(nonvar, Relation),
    ( fd_relation(Relation), Relation \== (#\=) -> true ; domain_error(chain_relation, Relation) ),
    fd_neighbours(Variables, Lefts, Rights),
    maplist(fd_compare(Relation), Lefts, Rights).

% All but the last, and all but the first.
fd_neighbours([], [], []).
fd_neighbours([First|Rights], Lefts, Rights) :-
    same_length(Rights, Lefts),
    append(Lefts, _, [First|Rights]).

zcompare(Order, Left, Right) :-
    (   nonvar(Order), \+ '$fd_order'(Order, _) -> domain_error(order, Order)
    ;   integer(Left), integer(Right) -> compare(Order, Left, Right)
    ;   '$fd_reify'(#(Left) #< #(Right), Less),
        '$fd_reify'(Left #> Right, Greater),
        '$fd_reify'(Left #= Right, Equal),
        Less + Equal + Greater #= 1,
        when((nonvar(Order) ; ground(Less-Greater)), '$fd_order'(Order, Less-Greater))
    ).

'$fd_order'(Order, Truths) :- memberchk(Order-Truths, [(<)-(1-0), (=)-(0-0), (>)-(0-1)]).
