% Breadth-first search with its queue, its visited set and its counters in the database.
:- dynamic queued/2, visited/2, tally/2.
bump(Key) :- ( retract(tally(Key, Old)) -> New is Old + 1 ; New = 1 ), assertz(tally(Key, New)).

visit(State, Depth) :-
    (   visited(State, _) -> bump(seen_again)
    ;   assertz(visited(State, Depth)), assertz(queued(State, Depth)), bump(Depth)
    ).

search(N) :-
    repeat,
    (   retract(queued(at(X, Y), Depth))
    ->  Next is Depth + 1,
        member(DX-DY, [1-2, 2-1, -1-2, 2-(-1)]),
        U is (X + DX) mod N, V is (Y + DY) mod N,
        visit(at(U, V), Next),
        fail
    ;   !
    ).

sizes(150, 474).
setup(_).
bench(N, Work, Repeats) :- visit(at(0, 0), 0), search(N), tally(seen_again, Repeats), Work is N * N.
