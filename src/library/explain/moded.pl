% The answer of a moded table that no one derivation gives: a sum, a join, or several optima side by side.
:- module('$explain_moded', []).

%!  aggregate_proof(+Search, +Claim, -Proof) is semidet.
%   The derivations that make up the claim's values. They rest on the final values of other answers.
aggregate_proof(Search, Claim, aggregate(Derivations, IsTruncated)) :-
    Claim = claim(Table, answer(Columns, _, _, _), _, _, _, _, _, _),
    merging_modes(Table, Modes),
    key_and_values(Modes, Columns, _, Values),
    (   member(Mode, Modes), is_joining(Mode)
    ->  witnesses_max(Max),
        More is Max + 1,
        replay_all(Table, Given-Found, limit(More, contribution(Search, Claim, Modes, Given, Found)), Pairs),
        pairs_keys_values(Pairs, Contributed, Contributions),
        at_most(Max, Contributions, Derivations, IsTruncated),
        ( IsTruncated == true -> true ; add_up_to(Modes, Contributed, Values) )
    ;   replay_all(Table, Found, winner_of(Search, Claim, Modes, Values, Found), Winners),
        same_length(Winners, Modes),
        findall(Found, distinct(Found, member(Found, Winners)), Derivations)
    ).

value_modes(table(_, _, _, _, Declaration), Modes) :-
    '$declared_modes'(Declaration, All),
    exclude(is_key_mode, All, Modes).

% Fails unless a row may be made of several derivations.
merging_modes(Table, Modes) :-
    value_modes(Table, Modes),
    ( Modes = [Mode] -> is_joining(Mode) ; Modes = [First|_], First \= po(_) ).

is_key_mode(Mode) :- ( Mode == index -> true ; Mode == chr ).

is_joining(sum).
is_joining(lattice(_)).

key_and_values(Modes, Columns, Key, Values) :-
    same_length(Modes, Values),
    once(append(Key, Values, Columns)).

contribution(Search, Claim, Modes, Values, Derivation) :-
    Claim = claim(Named, answer(Wanted, _, _, _), _, _, _, _, _, _),
    copy_term(Named, Table),
    arg(3, Table, Columns),
    key_and_values(Modes, Columns, Key, Values),
    key_and_values(Modes, Wanted, WantedKey, _),
    replay_for(Search, Claim, Table, guide(Key-WantedKey, any), Step),
    arg(4, Step, true),
    Key =@= WantedKey,
    captured(Step, Derivation).

winner_of(Search, Claim, Modes, Best, Derivation) :-
    nth1(Position, Best, Value),
    once(( contribution(Search, Claim, Modes, Values, Derivation), nth1(Position, Values, Given), Given =@= Value )).

% In a recursion they might not, since it has seen other values than the final ones.
add_up_to([], _, []).
add_up_to([Mode|Modes], Rows, [Value|Values]) :-
    maplist(list_parts, Rows, Column, Rests),
    Column = [First|Others],
    (   member(Given, Column), Given =@= Value, Mode \== sum -> true
    ;   replayed(foldl(merged_value(Mode), Others, First, Joined))
    ->  ( number(Joined), number(Value) -> abs(Joined - Value) =< 1.0e-9 * abs(Value) ; Joined =@= Value )
    ),
    add_up_to(Modes, Rests, Values).

merged_value(min, New, Old, Least) :- ( New @< Old -> Least = New ; Least = Old ).
merged_value(max, New, Old, Greatest) :- ( New @> Old -> Greatest = New ; Greatest = Old ).
merged_value(first, _, Old, Old).
merged_value(last, New, _, New).
merged_value(sum, New, Old, Sum) :- Sum is Old + New.
merged_value(lattice(Join), New, Old, Joined) :- ( call(Join, Old, New, Both) -> Joined = Both ; Joined = Old ).
