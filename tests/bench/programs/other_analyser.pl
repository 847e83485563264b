% An analyser of a pseudo-random program: many tabled predicates, most of whose tables are small.
:- table flows/2, reaching/3, live/2, dead_store/1, uses/2, defines/2, calls/2, reaches/2, recursive/1,
    impure/1, pure/1, type/2, mistyped/1, warning/2, depth(_, min).
:- dynamic statement/2, next/2, within/2.

flows(A, B) :- next(A, B).
defines(At, V) :- statement(At, assign(V, _)).
uses(At, V) :- statement(At, S), operand(S, V).
operand(assign(_, E), V) :- operand(E, V).
operand(add(A, B), V) :- ( V = A ; V = B ).
operand(call(_, V), V).
operand(print(V), V).

reaching(At, V, def(Before)) :- flows(Before, At), defines(Before, V).
reaching(At, V, D) :- flows(Before, At), tnot(defines(Before, V)), reaching(Before, V, D).
live(At, V) :- uses(At, V).
live(At, V) :- tnot(defines(At, V)), flows(At, After), live(After, V).
dead_store(At) :- defines(At, V), \+ ( flows(At, After), live(After, V) ).

calls(F, G) :- within(At, F), statement(At, assign(_, call(G, _))).
reaches(F, G) :- calls(F, G).
reaches(F, H) :- calls(F, G), reaches(G, H).
recursive(F) :- reaches(F, G), G == F.
impure(F) :- within(At, F), statement(At, print(_)).
impure(F) :- calls(F, G), impure(G).
pure(F) :- tnot(impure(F)).
depth(F, 0) :- F mod 10 =:= 0.
depth(F, N) :- calls(F, G), depth(G, M), N is M + 1.

type(At, T) :- statement(At, assign(_, constant(T))).
type(At, T) :- statement(At, assign(_, E)), operand(E, V), reaching(At, V, def(D)), type(D, T).
mistyped(At) :- type(At, T), type(At, U), T \== U.

warning(F, dead(At)) :- within(At, F), dead_store(At).
warning(F, mistyped(At)) :- within(At, F), mistyped(At).
warning(F, endless) :- recursive(F), pure(F).
warning(F, deep(N)) :- depth(F, N), N > 3.

random(S0, S) :- S is S0 * 48271 mod 2147483647.
variable(S, V) :- I is S mod 5, nth0(I, [a, b, c, d, e], V).
generate(F, S, Statement) :-
    variable(S // 7, X), variable(S // 41, Y), variable(S // 211, Z),
    Kind is S // 1009 mod 100, G is F // 100 * 100 + S // 13 mod 100, I is S mod 3,
    (   Kind < 30 -> nth0(I, [int, list(int), pair(int, text)], T), Statement = assign(X, constant(T))
    ;   Kind < 88 -> Statement = assign(X, add(Y, Z))
    ;   Kind < 99 -> Statement = assign(X, call(G, Y))
    ;   Statement = print(X)
    ).
statements(At, At, _) :- !.
statements(At, End, S0) :-
    random(S0, S1), random(S1, S2), F is At // 20, After is At + 1, Target is F * 20 + S2 // 5 mod 20,
    generate(F, S1, Statement), assertz(statement(At, Statement)), assertz(within(At, F)),
    ( After mod 20 > 0 -> assertz(next(At, After)) ; true ),
    ( S2 mod 5 =:= 0 -> assertz(next(At, Target)) ; true ),
    statements(After, End, S2).

sizes(1000, 10000).
setup(N) :- End is 20 * N, statements(0, End, 29).
bench(N, N, Count) :- Last is N - 1, aggregate_all(count, (between(0, Last, F), warning(F, _)), Count).
