% Large tables change how they hold and index their rows as they grow. None of that may show in the answers.

% The judge is list_to_set/2: a table without recursion has its distinct answers in the order of derivation.
:- table one/2, two/3, three/4.
:- discontiguous item/2.
one(Kind, X) :- item(Kind, X).
two(Kind, X, Y) :- member(X, [a, 7, f(b)]), item(Kind, Y).
three(Kind, X, Y, Z) :- item(Kind, X), member(Y-Z, [1-2, 1-3, 2-1, 1-2]).

item(dense, X) :- between(1, 3000, I), X is I * 7 mod 1009 - 500.
item(sparse, X) :- between(1, 3000, I), X is I * I mod 1009 * 4096.
item(atoms, X) :- between(1, 3000, I), N is I mod 700, atom_concat(n, N, X).
item(terms, f(N, "s", 0.5)) :- between(1, 3000, I), N is I mod 700.
item(edges, X) :- member(Edge, [1 << 28, -(1 << 28), 1 << 29, 1 << 32]), between(-3, 3, D), X is Edge + D.
item(fitting, X) :- between(1, 99, D), ( X is (1 << 28) - D ; X is D - 1 - (1 << 28) ).
item(First+Then, X) :- member(Kind, [First, Then, First, Then]), item(Kind, X).

kind(Kind) :- member(Kind, [dense+sparse, sparse+dense, atoms+terms, dense+edges, edges+dense, fitting+edges]).

agrees(Goal) :-
    findall(Goal, Goal, Answers),
    findall(Goal, (clause(Goal, Body), call(Body)), Derived), list_to_set(Derived, Distinct),
    Answers == Distinct.

%! findall(G, (kind(K), member(G, [one(K, _), two(K, _, _), three(K, _, _, _)]), \+ agrees(G)), R)
%= []

% Answers with variables, and undefined ones, come to a table that is large already.
:- table late/2.
late(_, X) :- between(1, 500, X).
late(variables, X) :- member(X, [f(_), _, f(_), g(Y, Y)]).
late(undefined, X) :- between(491, 520, X), undefined.
late(_, X) :- between(1, 510, X).

%? aggregate_all(count, late(variables, _), R)
%= 513
%? findall(X, (call_delays(late(undefined, X), D), D \== true), Xs), msort(Xs, R)
%= [511,512,513,514,515,516,517,518,519,520]
%? aggregate_all(count, late(undefined, _), R)
%= 520

% An aggregate outgrows 32 bits in a row that is there.
:- table most(_, max).
most(K, K) :- between(1, 200, K).
most(K, V) :- between(1, 200, K), K mod 50 =:= 0, V is K << 40.

%? aggregate_all(count, most(_, _), N), aggregate_all(sum(V), most(_, V), Sum), R is N + Sum - (500 << 40)
%= 19800

% The atoms and terms that only packed rows hold survive a collection.
%! forall(one(atoms+terms, _), true), forall(between(1, 60000, I), atom_concat(garbage_that_is_rather_long, I, _)), garbage_collect, garbage_collect_atoms, ( agrees(one(atoms+terms, _)) -> R = kept ; R = lost )
%= kept

% Compound answers are looked up whole, before their parts. These differ in one place, at any depth.
item(nested, T) :- between(1, 2, _), between(1, 40, N), numlist(1, N, L), between(1, N, At), member(X, [x, f(x), [x], f(), f(x, x)]),
    nth1(At, L, _, Rest), nth1(At, M, X, Rest), ( T = M ; T = s(M, t(N)) ).

%! ( agrees(one(nested, _)) -> R = same ; R = different )
%= same

% A large complete table keeps each cell as its distance from the least of its column, if all are near enough.
item(up_to(Low, Span), X) :- between(1, 20000, I), X is Low + I * 7919 mod 20000 * Span // 19999.
item(many_atoms, X) :- between(1, 20000, I), atom_concat(m, I, X).
item(many_terms, f(I)) :- between(1, 17000, I).

%! findall(K, (member(K, [up_to(-30000, 65535), up_to(5, 65536), up_to(-(1 << 28), (1 << 29) - 1), many_atoms, many_terms, up_to(0, 19999)+atoms]), \+ agrees(one(K, _))), R)
%= []
%! garbage_collect, garbage_collect_atoms, ( agrees(one(many_atoms, _)), agrees(one(many_terms, _)) -> R = same ; R = different )
%= same
