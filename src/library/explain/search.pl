% Finds for a table's answer a derivation that does not rest on itself.
%
% Each answer that is met becomes a claim. A claim is settled by a derivation whose premises are all settled, so
% the proofs that come out are well founded, whatever the order of the rows. That order is only a guide:
%
%   1. Each claim first gets the one derivation that rows.pl thinks likely. Most proofs need no more.
%   2. If those go round a cycle, the open claims get more derivations, twice as many each time.
%   3. If one has none at all, or none has any more, a table has dropped an answer that it once used, for a better
%      or a wider one. rederivation.pl finds that again.
%
% A claim that lies too deep, or comes after too many others, is assumed. The table holds it, so it is true.
%
% A search is search(Claims, Fuel, Open, Forward), with a map of all the claims, a list of those that may be open,
% newest first, and the state of step 3 or none. A claim is claim(Table, Answer, Room, Lead, Proof, Effort, Waiting,
% Cases):
%
%     Lead     lead(Anchors, Width), for the policy of rows.pl
%     Proof    unbound, proved(Derivation), assumed, aggregate(Derivations, IsTruncated), cases(Derivations),
%              restraint or unexplained
%     Effort   how many derivations have been asked for in step 2, or exhausted
%     Waiting  a list of waiting(Count, Claim, Proof), for proofs that lack Count premises, this among them
%     Cases    none, until it has a derivation or some that give a part of it; then a list of the latter
:- module('$explain_search', []).

search_new(Fuel, search(Claims, fuel(Fuel), [], none)) :- ht_new(Claims).

%!  answer_proof(+Search, +Premise, +Room, -Proof) is det.
answer_proof(Search, Premise, Room, Proof) :-
    premise_claim(Search, Premise, Room, [], Claim, New, []),
    derive_first(New, Search),
    settle_claim(Search, Claim),
    arg(5, Claim, Proof).

is_settled(Claim) :- arg(5, Claim, Proof), nonvar(Proof).

% A claim that is new and open is added to the list.
premise_claim(Search, answer(Table, Row, Answer, _), Room, Anchors, Claim, New, Tail) :-
    Search = search(Claims, Fuel, Open, _),
    variant_slot(Claims, Table-Answer, Slot),
    (   \+ arg(1, Slot, []) -> arg(1, Slot, Claim), New = Tail
    ;   lead_from(Anchors, Table, Row, Lead),
        ( Row == none -> Effort = exhausted ; Effort = 0 ),
        Claim = claim(Table, Answer, Room, Lead, Proof, Effort, [], none),
        setarg(1, Slot, Claim),
        (   Row == none -> New = Tail
        ;   Room > 0, spend_fuel(Fuel, 4) -> New = [Claim|Tail], setarg(3, Search, [Claim|Open])
        ;   Proof = assumed, New = Tail
        )
    ).

% A row's premises tend to lie about as far before it as it lies before its conclusion.
lead_from(Anchors, Table, Row, lead([Table-Row|Kept], Width)) :-
    (   select(Other-Later, Anchors, Others), Other =@= Table
    ->  Kept = Others,
        ( integer(Row), integer(Later) -> Width is max(2, Later - Row) ; Width = 2 )
    ;   ( Anchors = [A, B, C, D, E, _|_] -> Kept = [A, B, C, D, E] ; Kept = Anchors ),
        Width = 2
    ).

% Step 1, a level at a time.

derive_first([], _).
derive_first([Claim|Claims], Search) :-
    foldl(derive_likely(Search), [Claim|Claims], New, []),
    derive_first(New, Search).

derive_likely(Search, Claim, New, Tail) :-
    (   plain_proof(Search, Claim, Proof) -> New = Tail, settle_with([Claim-Proof])
    ;   likely_derivation(Search, Claim, 0, 0, Derivation) -> add_candidate(Search, Claim, proved(Derivation), New, Tail)
    ;   aggregate_proof(Search, Claim, Proof) -> add_candidate(Search, Claim, Proof, New, Tail)
    ;   New = Tail
    ).

% For an answer that no one derivation gives.
plain_proof(Search, Claim, Proof) :-
    Claim = claim(Table, answer(Columns, _, _, Truth), _, _, _, _, _, _),
    (   Truth == undefined, \+ ground(Columns), is_restrained(Table) -> Proof = restraint
    ;   value_modes(Table, Modes),
        memberchk(sum, Modes),
        ( aggregate_proof(Search, Claim, Proof) -> true ; Proof = unexplained )
    ).

is_restrained(table(_, _, _, _, Declaration)) :-
    '$declared_properties'(Declaration, Properties),
    member(Property, Properties),
    compound(Property).

likely_derivation(Search, Claim, Near, Far, Derivation) :-
    Claim = claim(Table, answer(Columns, _, _, _), _, lead(Anchors, FirstWidth), _, _, _, _),
    copy_term(Table-Columns, table(Owner, Own, Values, _, _)-Values),
    Window = window(Near, Far, false, false, false),
    Policy = earlier(Owner:Own, Anchors, Window),
    replay_all(Table, Found, once(claim_derivation(Search, Claim, Policy, Found)), Derivations),
    (   Derivations = [Derivation] -> true
    ;   Window = window(_, _, true, IsNonlinear, _),
        ( IsNonlinear == true -> Tried = 0 ; Tried = Far ),
        Wider is max(FirstWidth, 2 * Far),
        likely_derivation(Search, Claim, Tried, Wider, Derivation)
    ).

claim_derivation(Search, Claim, Policy, Derivation) :-
    Claim = claim(Named, Answer, _, _, _, _, _, _),
    copy_term(Named, Table),
    arg(3, Table, Columns),
    arg(1, Answer, Wanted),
    replay_for(Search, Claim, Table, guide(Columns-Wanted, Policy), Step),
    derived_answer(Table, Step, Derived),
    answer_covers(Table, Derived, Answer),
    captured(Step, Derivation).

replay_for(search(_, Fuel, _, _), Claim, Table, Guide, Step) :-
    arg(3, Claim, Room),
    Inner is Room - 1,
    replayed(replay_table(Table, run(Inner, Guide, Fuel, none), Step)).

%!  add_candidate(+Search, +Claim, +Proof, -New, ?Tail) is det.
%   The proof settles the claim as soon as its premises are settled.
add_candidate(Search, Claim, Proof, New, Tail) :-
    Claim = claim(_, _, Room, lead(Anchors, _), _, _, _, Cases),
    ( Cases == none -> setarg(8, Claim, []) ; true ),
    proof_derivations(Proof, Derivations),
    maplist(arg(1), Derivations, Steps),
    Waiting = waiting(0, Claim, Proof),
    foldl(await_premises(Search, Anchors, Waiting, Room), Steps, New, Tail),
    ( arg(1, Waiting, 0) -> settle_with([Claim-Proof]) ; true ).

proof_derivations(proved(Derivation), [Derivation]).
proof_derivations(aggregate(Derivations, _), Derivations).

await_premises(Search, Anchors, Waiting, Room, step(Kind, _, _, _, _, Steps), New, Tail) :-
    (   Kind = answer(_, _, _, _)
    ->  premise_claim(Search, Kind, Room, Anchors, Premise, New, Tail),
        (   is_settled(Premise) -> true
        ;   arg(7, Premise, Others),
            setarg(7, Premise, [Waiting|Others]),
            add_to_count(Waiting, 1, _)
        )
    ;   Inner is Room - 1,
        arg(2, Search, Fuel),
        ( Kind == rule, spend_fuel(Fuel, 1) -> true ; true ),
        foldl(await_premises(Search, Anchors, Waiting, Inner), Steps, New, Tail)
    ).

add_to_count(Holder, Change, Count) :-
    arg(1, Holder, Before),
    Count is Before + Change,
    setarg(1, Holder, Count).

%!  settle_with(+Pairs) is det.
%   Settles each Claim-Proof, and all that then follows.
settle_with([]).
settle_with([Claim-Proof|Pairs]) :-
    (   is_settled(Claim) -> Next = Pairs
    ;   Claim = claim(_, _, _, _, Proof, _, Waiting, _),
        foldl(release_waiting, Waiting, Pairs, Next)
    ),
    settle_with(Next).

release_waiting(Waiting, Pairs, Next) :-
    add_to_count(Waiting, -1, Count),
    Waiting = waiting(_, Claim, Proof),
    ( Count =:= 0 -> Next = [Claim-Proof|Pairs] ; Next = Pairs ).

% Steps 2 and 3.

settle_claim(Search, Root) :-
    (   is_settled(Root) -> true
    ;   arg(3, Search, Listed),
        exclude(is_settled, Listed, Open),
        setarg(3, Search, Open),
        include(may_have_more, Open, Newest),
        (   member(Claim, Open), has_no_derivation(Claim), arg(1, Claim, Table), '$is_tainted'(Table)
        ->  settle_with([Claim-unexplained])
        ;   needs_dropped_answers(Search, Open, Newest), rederive(Search, Root, Open) -> true
        ;   Newest \== [] -> reverse(Newest, Oldest), maplist(derive_more(Search, Root), Oldest)
        ;   member(Claim, Open), aggregate_proof(Search, Claim, Proof) -> settle_with([Claim-Proof])
        ;   give_up(Open)
        ),
        settle_claim(Search, Root)
    ).

has_no_derivation(claim(_, _, _, _, _, exhausted, _, none)).

% Once some have been found again, they are the cheapest thing to try.
needs_dropped_answers(Search, Open, Unexhausted) :-
    ( Unexhausted == [] ; \+ arg(4, Search, none) ; member(Claim, Open), has_no_derivation(Claim) ), !.

may_have_more(Claim) :- arg(6, Claim, Effort), integer(Effort).

derive_more(Search, Root, Claim) :-
    (   ( is_settled(Root) ; is_settled(Claim) ) -> true
    ;   arg(6, Claim, Tried),
        Wanted is max(1, Tried),
        arg(1, Claim, Table),
        replay_all(Table, proved(Found),
                   limit(Wanted, offset(Tried, claim_derivation(Search, Claim, any, Found))), Proofs),
        ( length(Proofs, Wanted) -> Effort is Tried + Wanted ; Effort = exhausted ),
        setarg(6, Claim, Effort),
        maplist(try_candidate(Search, Claim), Proofs),
        (   Effort == exhausted, \+ is_settled(Claim), aggregate_proof(Search, Claim, Proof)
        ->  try_candidate(Search, Claim, Proof)
        ;   true
        )
    ).

try_candidate(Search, Claim, Proof) :-
    (   is_settled(Claim) -> true
    ;   add_candidate(Search, Claim, Proof, New, []),
        derive_first(New, Search)
    ).

% Only the claims that are at fault, so that those which rest on them keep their proofs.
give_up(Open) :-
    include(has_own_fault, Open, Faulty),
    ( Faulty == [] -> Open = [Newest|_], Claims = [Newest] ; Claims = Faulty ),
    maplist(last_resort, Claims, Pairs),
    settle_with(Pairs).

has_own_fault(Claim) :- arg(8, Claim, Cases), Cases \== [].

last_resort(Claim, Claim-Proof) :-
    arg(8, Claim, Cases),
    ( Cases = [_|_] -> reverse(Cases, Oldest), Proof = cases(Oldest) ; Proof = unexplained ).
