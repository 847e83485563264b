% A table drops an answer once it has a wider or a better one, though others may have been derived from it. Their
% proofs need it back. So the predicates of the open claims are evaluated here from their base cases, in rounds,
% until the claims are covered. No answer is dropped for a later one, and no constraints are merged.
%
% The state is forward(Predicates, Shadows, Listed, Seen, Notes, Reads), and lasts for the whole search.
%
%     Shadows  maps each table that has been met to shadow(Table, Old, New, IsBegun, Found, Claims). New has the
%              answers of the last round. Found has Answer-Proof for them all, and Claims are those that want one.
%     Listed   has the same shadows
%     Seen     maps Table-Columns to the answers with those columns or, if values are merged, Table-Key to Values-Proof
%     Notes    is notes(Work, MostReads, Missing), which outlasts backtracking
%     Reads    is reads(Count, HasNew), for the derivation under way
:- module('$explain_rederivation', []).

% Rows read and answers compared, before it gives up. Without its aggregate a table may well be endless.
rederivation_work_max(1000000).

%!  rederive(+Search, +Root, +Open) is semidet.
%   Goes on until Root is settled. Fails if there is nothing left to try.
rederive(Search, Root, Open) :-
    forward_for(Search, Open, Forward),
    include(enrol_claim(Search, Forward), Open, Enrolled),
    ( has_rounds_left(Forward) -> true ; Enrolled \== [] ),
    rederive_rounds(Search, Root, Forward).

% For another predicate it starts afresh, since what it has found so far may rest on that one's open claims.
forward_for(Search, Open, Forward) :-
    arg(4, Search, Earlier),
    ( Earlier = forward(Known, _, _, _, _, _) -> true ; Known = [] ),
    findall(Predicate, ( member(Claim, Open), arg(1, Claim, Table), table_predicate(Table, Predicate) ), Needed, Known),
    sort(Needed, Predicates),
    (   Predicates == Known -> Forward = Earlier
    ;   ht_new(Shadows),
        ht_new(Seen),
        rederivation_work_max(Work),
        Forward = forward(Predicates, Shadows, [], Seen, notes(Work, 1, []), reads(0, false)),
        setarg(4, Search, Forward)
    ).

table_predicate(table(Owner, Call, _, _, _), Owner:Name/Arity) :- functor(Call, Name, Arity).

enrol_claim(Search, Forward, Claim) :-
    arg(1, Claim, Table),
    shadow_of(Forward, Table, Shadow),
    Shadow = shadow(_, _, _, _, Newest, Claims),
    \+ ( member(Other, Claims), same_term(Other, Claim) ),
    setarg(6, Shadow, [Claim|Claims]),
    reverse(Newest, Found),
    maplist(offer_to(Search, Claim), Found).

shadow_of(Forward, Table, Shadow) :-
    Forward = forward(_, Shadows, Listed, _, _, _),
    variant_slot(Shadows, Table, Slot),
    (   arg(1, Slot, [])
    ->  Shadow = shadow(Table, [], [], false, [], []),
        setarg(1, Slot, Shadow),
        setarg(3, Forward, [Shadow|Listed])
    ;   arg(1, Slot, Shadow)
    ).

has_rounds_left(Forward) :-
    arg(3, Forward, Listed),
    member(shadow(_, _, New, IsBegun, _, _), Listed),
    ( New \== [] ; IsBegun == false ), !,
    spend_work(Forward, 1).

rederive_rounds(Search, Root, Forward) :-
    (   \+ is_settled(Root), has_rounds_left(Forward)
    ->  Forward = forward(_, _, Listed, _, Notes, _),
        maplist(shadow_round(Search, Root, Forward), Listed, Results),
        maplist(take_results(Search, Root, Forward), Listed, Results),
        arg(3, Notes, Missing),
        nb_setarg(3, Notes, []),
        maplist(shadow_of(Forward), Missing, _),
        rederive_rounds(Search, Root, Forward)
    ;   true
    ).

spend_work(forward(_, _, _, _, Notes, _), Amount) :-
    arg(1, Notes, Left),
    Left > 0,
    Less is Left - Amount,
    nb_setarg(1, Notes, Less).

% After a table's first round, a derivation must use an answer of the round before.
shadow_round(Search, Root, Forward, shadow(Named, _, _, IsBegun, _, _), Results) :-
    arg(6, Forward, Reads),
    replay_all(Named, Answer-proved(Derivation),
            ( ( IsBegun == true -> true ; setarg(2, Reads, true) ),
              copy_term(Named, Table),
              replay_for(Search, Root, Table, guide([]-[], afresh(Forward)), Step),
              ( spend_work(Forward, 20) -> true ; !, fail ),
              arg(2, Reads, true),
              derived_answer(Table, Step, Derived),
              copy_term(Derived, Answer),
              captured(Step, Derivation)
            ),
            Results).

is_rederived(forward(Predicates, _, _, _, _, _), Table) :-
    table_predicate(Table, Predicate),
    memberchk(Predicate, Predicates).

%!  rederived_answer(+Forward, +Table, +Columns, -Details) is nondet.
%   As '$aimed_row'/7. If no clause has yet read more tables than this one has, old answers can lead to nothing new.
rederived_answer(Forward, Table, Columns, details(Answer, Constraints, History)) :-
    Forward = forward(_, Shadows, _, _, Notes, Reads),
    add_to_count(Reads, 1, Count),
    arg(2, Notes, Most),
    ( Count > Most -> nb_setarg(2, Notes, Count) ; true ),
    variant_slot(Shadows, Table, slot(Shadow, _)),
    ( Shadow = shadow(_, Old, New, _, _, _) -> true ; push_lasting(3, Notes, Table), fail ),
    (   setarg(2, Reads, true), member(Answer, New)
    ;   ( arg(2, Reads, true) -> true ; Count < Most ), member(Answer, Old)
    ),
    ( spend_work(Forward, 1) -> true ; !, fail ),
    copy_term(Answer, answer(Columns, Constraints, History, Truth)),
    ( Truth == true -> true ; '$swap_delays'([], Delays), '$swap_delays'([undefined|Delays], _) ).

take_results(Search, Root, Forward, Shadow, Results) :-
    Shadow = shadow(Table, Old, Last, _, Found, Claims),
    (   merging_modes(Table, Modes) -> convlist(merged_news(Forward, Table, Modes), Results, News)
    ;   include(is_news(Forward, Table), Results, News)
    ),
    arg(3, Root, Room),
    exclude(is_settled, Claims, Open),
    maplist(claim_rederived(Search, Room, Table, Open), News),
    pairs_keys(News, New),
    append(Last, Old, Older),
    reverse(News, Newest),
    append(Newest, Found, All),
    setarg(2, Shadow, Older),
    setarg(3, Shadow, New),
    setarg(4, Shadow, true),
    setarg(5, Shadow, All).

is_news(Forward, Table, Answer-_) :-
    arg(4, Forward, Seen),
    arg(1, Answer, Columns),
    variant_slot(Seen, Table-Columns, Slot),
    arg(1, Slot, Alike),
    \+ ( member(Known, Alike), ( \+ spend_work(Forward, 4) ; answer_covers(Table, Known, Answer) ) ),
    slot_push(Slot, Answer).

% The proof of a value that two others have been merged into has the derivations of both.
merged_news(Forward, Table, Modes, Answer-Given, News) :-
    arg(4, Forward, Seen),
    Answer = answer(Columns, _, _, true),
    key_and_values(Modes, Columns, Key, Values),
    variant_slot(Seen, Table-Key, Slot),
    (   arg(1, Slot, Held-Earlier)
    ->  replayed(maplist(merged_value, Modes, Values, Held, Merged)),
        Merged \=@= Held,
        proof_derivations(Earlier, Older),
        proof_derivations(Given, Newer),
        ( Merged =@= Values -> Proof = Given ; append(Older, Newer, Both), Proof = aggregate(Both, _) )
    ;   Merged = Values, Proof = Given
    ), !,
    setarg(1, Slot, Merged-Proof),
    append(Key, Merged, Row),
    News = answer(Row, [], [], true)-Proof.

claim_rederived(Search, Room, Table, Claims, Answer-Proof) :-
    premise_claim(Search, answer(Table, none, Answer, _), Room, [], Own, _, []),
    try_candidate(Search, Own, Proof),
    maplist(offer_answer(Search, Answer-Proof), Claims).

offer_to(Search, Claim, Found) :- offer_answer(Search, Found, Claim).

offer_answer(Search, Answer-Proof, Claim) :-
    Claim = claim(Table, Wanted, _, _, _, _, _, Cases),
    (   ( is_settled(Claim) ; \+ may_overlap(Answer, Wanted) ) -> true
    ;   answer_covers(Table, Answer, Wanted) -> try_candidate(Search, Claim, Proof)
    ;   proof_derivations(Proof, Derivations),
        ( Cases == none -> All = Derivations ; append(Derivations, Cases, All) ),
        setarg(8, Claim, All)
    ).

may_overlap(answer(Columns, _, _, Derived), answer(Wanted, _, _, Truth)) :-
    ( Derived == true -> true ; Truth == undefined ),
    \+ Columns \= Wanted.
