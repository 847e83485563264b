% Field-sensitive points-to analysis of a pseudo-random program in modules: mutual recursion with joins.
:- table points_to/2, field_points_to/3.
:- dynamic new/2, move/2, load/3, store/3.
points_to(V, O) :- new(V, O).
points_to(V, O) :- move(V, W), points_to(W, O).
points_to(V, O) :- load(V, W, F), points_to(W, B), field_points_to(B, F, O).
field_points_to(B, F, O) :- store(V, F, W), points_to(V, Base), Base == B, points_to(W, O).

statements(0, _, _) :- !.
statements(K, N, S0) :-
    S1 is S0 * 48271 mod 2147483647, S2 is S1 * 48271 mod 2147483647,
    A is S1 mod N, B is A // 200 * 200 + S2 mod 200,
    F is A // 200 * 3 + S2 // 200 mod 3, Kind is K mod 10,
    (   Kind < 2 -> assertz(new(v(A), object(K)))
    ;   Kind < 8 -> assertz(move(v(A), v(B)))
    ;   Kind < 9 -> assertz(load(v(A), v(B), F))
    ;   assertz(store(v(A), F, v(B)))
    ),
    J is K - 1, statements(J, N, S2).

sizes(20000, 200000).
setup(N) :- Count is 2 * N, statements(Count, N, 17).
bench(N, answers, Count) :- aggregate_all(count, (between(0, N, V), points_to(v(V), _)), Count).
