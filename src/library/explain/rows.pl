% How the interpreter reads a table: see explain/rows.c. A guide's policy says which rows it takes.
%
%     any                            all of them
%     earlier(Own, Anchors, Window)  those that are likely to be older than the answer being explained, Own
%     afresh(Forward)                none: the answers come from rederivation.pl
%
% A table keeps its rows in the order in which they were derived. An anchor is Table-Row, for an answer that is
% being explained, so the proof below it has no need of that row or a later one. In a large table a row's premises
% tend to lie close before it, so the search starts there, with a window that it widens.
%
% A window is window(Near, Far, IsClipped, IsNonlinear, HasRead). It has the Far rows before an anchor. A
% derivation's first read skips the Near of them that an earlier window has tried. IsClipped notes that there were
% more rows, and IsNonlinear that a derivation read twice, so that the next window may skip none. If Far is 0, it
% admits no call of Own's predicate at all, which finds the shortest proofs first.
:- module('$explain_rows', []).

% With no more rows than this before the anchor, all are read, oldest first.
few_rows(256).

guide_admits(Guide, Goal) :-
    (   Guide = guide(_, earlier(Own, _, Window)), arg(2, Window, 0), is_same_predicate(Own, Goal)
    ->  nb_setarg(3, Window, true),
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
    (   Policy = earlier(Own, Anchors, Window), anchor_of(Table, Own, Anchors, Count, Anchor)
    ->  ( few_rows(Few), Anchor =< Few -> From = 0, To = Anchor ; rows_in_window(Window, Anchor, From, To) )
    ;   From = 0, To = Count
    ).

rows_in_window(Window, Anchor, From, To) :-
    Window = window(Near, Far, _, _, HasRead),
    (   HasRead == true -> nb_setarg(4, Window, true), From = Anchor
    ;   setarg(5, Window, true), From is max(0, Anchor - Near)
    ),
    To is max(0, Anchor - Far),
    ( To > 0 -> nb_setarg(3, Window, true) ; true ).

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
