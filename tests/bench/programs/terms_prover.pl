% A sequent prover for propositions, on the pigeonhole principle, and a type checker that infers by unification.
proves([], [], Assumed, Wanted) :- among(Atom, Assumed), among(Atom, Wanted), !.
proves([F|Left], Right, Assumed, Wanted) :- assume(F, Left, Right, Assumed, Wanted).
proves([], [F|Right], Assumed, Wanted) :- show(F, Right, Assumed, Wanted).

assume(in(P, H), L, R, As, Ws) :- ( among(in(P, H), Ws) -> true ; proves(L, R, [in(P, H)|As], Ws) ).
assume(not(A), L, R, As, Ws) :- proves(L, [A|R], As, Ws).
assume(and(A, B), L, R, As, Ws) :- proves([A, B|L], R, As, Ws).
assume(or(A, B), L, R, As, Ws) :- proves([A|L], R, As, Ws), proves([B|L], R, As, Ws).
assume(implies(A, B), L, R, As, Ws) :- proves(L, [A|R], As, Ws), proves([B|L], R, As, Ws).

show(in(P, H), R, As, Ws) :- ( among(in(P, H), As) -> true ; proves([], R, As, [in(P, H)|Ws]) ).
show(not(A), R, As, Ws) :- proves([A], R, As, Ws).
show(and(A, B), R, As, Ws) :- proves([], [A|R], As, Ws), proves([], [B|R], As, Ws).
show(or(A, B), R, As, Ws) :- proves([], [A, B|R], As, Ws).
show(implies(A, B), R, As, Ws) :- proves([A], [B|R], As, Ws).

among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).

joined([F], _, F) :- !.
joined([F|Fs], Name, Whole) :- joined(Fs, Name, Rest), Whole =.. [Name, F, Rest].

pigeonhole(Holes, implies(Housed, Shared)) :-
    Pigeons is Holes + 1,
    findall(F, (between(1, Pigeons, P), findall(in(P, H), between(1, Holes, H), Fs), joined(Fs, or, F)), Each),
    findall(and(in(P, H), in(Q, H)), (between(1, Holes, H), between(1, Pigeons, P), between(1, P, Q), Q < P), Pairs),
    joined(Each, and, Housed), joined(Pairs, or, Shared).

type(variable(X), Scope, T) :- lookup(Scope, X, T).
type(lambda(X, Body), Scope, arrow(A, B)) :- type(Body, [X-A|Scope], B).
type(apply(F, X), Scope, B) :- type(F, Scope, arrow(A, B)), type(X, Scope, A).
type(pair(X, Y), Scope, product(A, B)) :- type(X, Scope, A), type(Y, Scope, B).
type(first(X), Scope, A) :- type(X, Scope, product(A, _)).
type(zero, _, natural).
lookup([X-T|_], X, Found) :- !, Found = T.
lookup([_|Scope], X, T) :- lookup(Scope, X, T).

program(0, lambda(x, variable(x))) :- !.
program(N, apply(apply(Compose, F), first(pair(F, zero)))) :-
    Compose = lambda(f, lambda(g, lambda(x, apply(variable(f), apply(variable(g), variable(x)))))),
    M is N - 1, program(M, F).

sizes(10, 100).
setup(_).
bench(N, N, Count) :-
    pigeonhole(3, Theorem), program(11, Program),
    aggregate_all(count, (between(1, N, _), once(proves([], [Theorem], [], [])), type(apply(Program, zero), [], natural)), Count).
