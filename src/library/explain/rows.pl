% How the interpreter reads a table: see explain/rows.c. A guide's policy says which rows it takes.
%
%     any                      all of them
%     earlier(Own, Anchors, Width, Clipped)   those that are likely to be older than the answer being explained
%     afresh(Forward)          none: the answers come from rederivation.pl
%
% A table keeps its rows in the order in which they were derived. An anchor is Table-Row, for an answer that is
% being explained, so the proof below it has no need of that row or a later one. In a large table a row's premises
% lie close before it, so only the Width rows before the anchor are read, and Clipped notes that there are more.
% Own is the answer's goal. A Width of 0 admits no call of its predicate at all, which finds the shortest proofs.
:- module('$explain_rows', []).

% With no more rows than this before the anchor, all are read, oldest first.
few_rows(256).

guide_admits(Guide, Goal) :-
    (   Guide = guide(_, earlier(Own, _, 0, Clipped)), is_same_predicate(Own, Goal)
    ->  nb_setarg(1, Clipped, true),
        fail
    ;   true
    ).

is_same_predicate(Owner:Goal, Owner:Other) :-
    functor(Goal, Name, Arity),
    functor(Other, Name, Arity).

%!  read_answer(+Goal, +Call, +Run, +Next, -Step) is nondet.
%   Call is the tabled Goal, or another that reads a table for it.
read_answer(Goal, Call, Run, Next, step(answer(Table, Row, Answer, _), Goal, [], Truth, _, [])) :-
    '$divert_call'(Goal, Source),
    call(Call),
    Source = source(Table, Columns, Count, _),
    ( arg(2, Run, guide(Aim, Policy)) -> true ; Aim = none, Policy = any ),
    (   Policy = afresh(Forward), is_rederived(Forward, Table)
    ->  Row = none,
        rederived_answer(Forward, Table, Columns, Details)
    ;   rows_to_read(Policy, Table, Count, From, To),
        promising_row(Source, Aim, From, To, Run, Next, Row, Details)
    ),
    Details = details(Answer, Constraints, History),
    arg(4, Answer, Truth),
    '$post_constraints'(Constraints, History).

rows_to_read(Policy, Table, Count, From, To) :-
    (   Policy = earlier(Own, Anchors, Width, Clipped), anchor_of(Table, Own, Anchors, Count, Anchor)
    ->  (   few_rows(Few), Anchor =< Few -> From = 0, To = Anchor
        ;   From = Anchor,
            To is max(0, Anchor - Width),
            ( To > 0 -> nb_setarg(1, Clipped, true) ; true )
        )
    ;   From = 0, To = Count
    ).

% A more general table may hold the very answer that is being explained.
anchor_of(Table, Own, Anchors, Count, Row) :-
    (   anchor_among(Anchors, Table, Row) -> true
    ;   copy_term(Table, table(Owner, Call, Columns, [], _)),
        ground(Own),
        Owner:Call = Own,
        once('$aimed_row'(Table, Columns, none, 0, Count, Row, []))
    ).

anchor_among(Anchors, Table, Row) :- member(Other-Row, Anchors), Other =@= Table, !.

promising_row(source(Table, Columns, _, IsPlain), Aim, From, To, Run, Next, Row, Details) :-
    (   IsPlain == true, abs(To - From) > 32
    ->  promising(system:'$aimed_row'(Table, Columns, Aim, From, To, Row, []), Run, Next),
        Details = details(answer(Columns, [], [], true), [], [])
    ;   '$aimed_row'(Table, Columns, Aim, From, To, Row, Details)
    ).
