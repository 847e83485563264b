% A ring buffer, checked against a queue for all data at once.
%
% The buffer never looks at its data, so each datum is a variable. States that differ only in the names of
% their variables are one state, and a finite search covers every stream of values, of any type.
%
%     slg query examples/buffer.pl -g 'model_check(model(start(2), step(3)), never(wrong))'
:- use_module(library(model_check)).

% A state is s(Slots, Oldest, Queue, Output). Queue is what the buffer should hold.
start(Size, s(Slots, 0, [], none)) :-
    findall(empty, between(1, Size, _), Slots).

% The buffer accepts data until it holds Limit of them. That should be its size: one more is a common slip.
step(Limit, s(Slots0, Oldest, Queue0, _), put(Datum), s(Slots, Oldest, Queue, none)) :-
    length(Queue0, Count),
    Count < Limit,
    length(Slots0, Size),
    Free is (Oldest + Count) mod Size,
    nth0(Free, Slots0, _, Others),
    nth0(Free, Slots, Datum, Others),
    append(Queue0, [Datum], Queue).
step(_, s(Slots, Oldest0, [Due|Queue], _), get(Datum), s(Slots, Oldest, Queue, gave(Datum, Due))) :-
    nth0(Oldest0, Slots, Datum),
    length(Slots, Size),
    Oldest is (Oldest0 + 1) mod Size.

wrong(s(_, _, _, gave(Datum, Due))) :- dif(Datum, Due).

overflow(Actions) :-
    model_reaches(model(start(2), step(3)), wrong, Trace),
    pairs_keys(Trace, Actions).

%! forall(between(1, 5, Size), model_check(model(start(Size), step(Size)), never(wrong), holds)), R = right
%= right

% The third datum overwrites the first. The trace holds for any data of which those two differ.
%! overflow(R), R = [_, put(a), put(b), put(c), _]
%= [start,put(a),put(b),put(c),get(c)]
%! overflow(R), R = [_, put(a), put(b), put(a), _]
%= failed
