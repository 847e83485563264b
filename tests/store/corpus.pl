% Small programs whose tables are watched from build to build. Each starts at a line
%
%     %% NAME, FATE: GOAL
%
% corpus_test.c holds the tables of GOAL against corpus.digests. released_store_test.py runs it on released.db, which
% the first release wrote and which is never made again. There its FATE is `reused`, or `retired` once a correction
% can reach it, or `new` if the program came later. Do not edit a program that is not new: add another.

%% paths, reused: path(a, _)
:- table path/2.
path(X, Y) :- edge(X, Y).
path(X, Y) :- path(X, Z), edge(Z, Y).
edge(a, b). edge(b, c). edge(c, a). edge(c, d).

%% mutual, reused: even(_)
:- table even/1, odd/1.
:- dynamic next/2.
:- discontiguous even/1.
even(0).
odd(N) :- even(M), next(M, N).
even(N) :- odd(M), next(M, N).
next(0, 1). next(1, 2). next(2, 3). next(3, 4).

%% control, reused: size(_, _)
:- table size/2.
size(X, S) :- member(X, [1, 5, x]), catch(class(X, S), error(E, _), S = E), \+ X == 2.
class(X, small) :- X < 3, !.
class(X, S) :- ( X > 4 -> S = large ; once(member(S, [medium, other])) ).

%% grammar, reused: sum(_, `1+2+3`, [])
:- table sum//1.
sum(S) --> sum(A), "+", number(B), { S is A + B }.
sum(S) --> number(S).
number(N) --> [C], { code_type(C, digit(N)) }.

%% matching_rules, reused: kind(_)
:- table kind/1.
kind(K) :- shape(f(1), K).
shape(f(X), K), integer(X) => K = whole.
shape(_, K) => K = other.

%% closure_in_the_call, reused: closure(link, 1, _)
:- table closure/3.
closure(G, X, Y) :- call(G, X, Y).
closure(G, X, Y) :- closure(G, X, Z), call(G, Z, Y).
link(1, 2). link(2, 3).

%% closure_in_a_clause, reused: above(_)
:- table above/1, star/3.
above(Y) :- star(parent, ann, Y).
star(_, X, X).
star(G, X, Y) :- star(G, X, Z), call(G, Z, Y).
parent(ann, bob). parent(bob, cy).

%% goals_as_data, reused: holds(_)
:- table holds/1.
holds(X) :- rule(X, Goal), ( atom(X) ; number(X) ), call(Goal).
rule(a, true). rule(b, fact(1)). rule(c, member(1, [2, 1])). rule(d, fail).
fact(1).

%% meta_predicates, reused: summary(_)
:- table summary/1.
summary(s(L, B, S, N, T, D)) :-
    findall(X, item(_, X), L), bagof(K-X, item(K, X), B), setof(X, K^item(K, X), S),
    aggregate_all(count, item(_, _), N), foldl(plus, L, 0, T), maplist(double, L, D), forall(item(_, Y), Y > 0).
item(a, 3). item(b, 1). item(a, 2).
double(X, Y) :- Y is 2 * X.

%% lambdas, reused: squares(_)
:- table squares/1.
squares(L) :- maplist([X, Y]>>(Y is X * X), [1, 2, 3], L).

%% sequences, reused: firsts(_)
:- table firsts/1.
firsts(X) :- limit(3, distinct(X, order_by([desc(X)], member(X, [1, 4, 4, 2, 3])))).

%% collections, reused: built(_)
:- table built/1.
built(X) :- numlist(1, 4, L), reverse(L, R), append(L, R, A), msort(A, M), sum_list(M, S), nth1(2, R, N), X = S-N.
built(X) :- list_to_assoc([b-1, a-2], A), put_assoc(c, A, 3, B), assoc_to_list(B, L), pairs_keys(L, X).
built(X) :- list_to_ord_set([c, a], S), ord_union(S, [b], X).
built(X) :- vertices_edges_to_ugraph([], [a-b, b-c], G), top_sort(G, X).
built(X) :- must_be(positive_integer, 1), permutation([1, 2, 3], X).

%% own_library_names, reused: labelled(_)
:- table labelled/1.
labelled(X) :- label(X), sum(X, 1, _), dif(X, 2), read_file_to_string(_, _, _).
label(1). label(2).
sum(X, Y, Z) :- Z is X + Y.
dif(X, Y) :- X \== Y.
read_file_to_string(a, b, c).

%% beside_a_solver, reused: plain(_)
:- use_module(library(clpfd)).
:- table plain/1, bounded/1.
plain(X) :- between(1, 3, X).
bounded(X) :- X #> 1.

%% hooks, reused: checked(_)
:- table checked/1.
:- multifile error:has_type/2.
error:has_type(even, X) :- X mod 2 =:= 0.
checked(X) :- between(1, 4, X), is_of_type(even, X).

%% arithmetic, reused: value(_)
:- table value/1.
value(V) :- member(E, [7 // -2, -7 mod 2, 2 ** 100, 1 rdiv 3 + 1, 7 / 2, sqrt(2), gcd(12, 18), max(1, 2.0), 1 << 70,
                       truncate(1.0e20), msb(1000), 0.1 + 0.2]),
            V is E.

%% text, reused: piece(_)
:- table piece/1.
piece(X) :- sub_atom(hello, _, 2, _, X).
piece(X) :- split_string("a, b", ",", " ", X).
piece(X) :- string_concat("é", b, S), string_length(S, N), atomic_list_concat([S, N], -, X).
piece(X) :- upcase_atom(abc, A), atom_codes(A, X).

%% writing, reused: worded(_)
:- table worded/1.
:- op(700, xfx, likes).
worded(X) :- format(atom(X), "~q ~2f ~a", [ann likes 'Bob', 1.5, x]).
worded(X) :- term_to_atom(X, 'a likes [b|c]').

%% reflection, reused: known(_)
:- table known/1.
:- dynamic colour/1.
colour(red) :- true.
known(X) :- clause(colour(X), true).
known(N) :- current_predicate(colour/N).
known(X) :- current_prolog_flag(bounded, X).

%% modes, reused: route(a, _, _), span(_, _, _), total(_)
:- table route(_, _, min), span(_, max, first), total(sum).
route(X, Y, C) :- road(X, Y, C).
route(X, Y, C) :- route(X, Z, A), road(Z, Y, B), C is A + B.
span(X, C, Y) :- road(X, Y, C).
total(C) :- road(_, _, C).
road(a, b, 4). road(a, c, 1). road(c, b, 1). road(b, a, 2).

%% lattices, reused: seen(_), best(_)
:- table seen(lattice(join/3)), best(po((<)/2)).
seen([X]) :- member(X, [b, a, c]).
join(A, B, C) :- ord_union(A, B, C).
best(X) :- member(X, [1, 3, 2]).

%% abstraction, reused: deep(s(s(s(0))))
:- table deep/1 as subgoal_abstract(2).
deep(0).
deep(s(X)) :- member(X, [0, s(0), s(s(0))]).

%% stratified, reused: lost(_)
:- table lost/1, found/1.
lost(X) :- member(X, [1, 2]), tnot(found(X)).
found(1).

%% well_founded, reused: win(_), unsure
:- table win/1, unsure/0.
win(X) :- move(X, Y), tnot(win(Y)).
move(a, b). move(b, a). move(b, c). move(d, d).
unsure :- undefined.

%% not_exists, reused: alone(_)
:- table alone/1.
alone(X) :- member(X, [1, 2]), not_exists(pair(X, _)).
pair(1, 2).

%% modes_with_negation, reused: cheapest(_)
:- table cheapest(min), closed/1.
cheapest(C) :- member(C, [3, 1, 2]), tnot(closed(C)).
closed(C) :- ( C =< 3 -> C =:= 1 ; cheapest(_) ).

%% clpfd, retired: digit(_)
:- use_module(library(clpfd)).
:- table digit/1.
digit(X) :- X in 0..9, X #\= 5.

%% callers_of_constrained_calls, retired: best(_), outer(_)
:- use_module(library(clpfd)).
:- table best/1, outer/1.
best(X) :- X in 0..10, once(labeling([min(X)], [X])).
outer(X) :- X in 3..5, best(X).

%% constraints_in_the_call, retired: X in 1..2, choice(X)
:- use_module(library(clpfd)).
:- table choice/1.
choice(X) :- member(X, [0, 1, 2]), !.

%% clpq, retired: {X =< 3}, step(X)
:- use_module(library(clpq)).
:- table step/1.
step(X) :- {X = 0}.
step(X) :- {X = Y + 3 / 2, Y >= 0}, step(Y).

%% clpb, new: sat(X + Y), reached([X, Y, _])
:- use_module(library(clpb)).
:- table reached/1.
reached([0, 0, X]) :- sat(X =< a).
reached([A, B, C]) :- reached([X, Y, Z]), sat((A =:= ~X) * (B >= Y) * card([1, 2], [B, C, Z])).

%% clpr, new: {X =< 3}, step(X, _)
:- use_module(library(clpr)).
:- table step/2.
step(X, Y) :- {X = 0, Y >= 0.1}.
step(X, Y) :- {X = Z + 1.5, Z >= 0}, step(Z, Y).

%% dif, retired: apart(_, _)
:- table apart/2.
apart(X, Y) :- dif(X, f(Y)), freeze(Y, Y \== a).

%% chr, retired: between_bounds(_)
:- use_module(library(chr)).
:- chr_constraint le/2.
le(A, B) \ le(A, B) <=> true.
le(A, B), le(B, C) ==> le(A, C).
:- table_chr between_bounds(chr).
between_bounds(X) :- le(1, X), le(X, 5).

%% chr_in_a_plain_table, retired: priced(_)
:- use_module(library(chr)).
:- chr_constraint cost/1.
cost(A), cost(B) <=> C is A + B, cost(C).
:- table priced/1.
priced(a) :- cost(1), cost(4).

%% solver_as_data, retired: obeys(_)
:- table obeys/1.
obeys(X) :- demand(X, Goal), call(Goal).
demand(X, dif(X, 1)).

%% solver_in_the_call, retired: tries(dif, _)
:- table tries/2.
tries(G, X) :- call(G, X, 1).

%% solver_by_a_made_name, retired: spelled(_)
:- table spelled/1.
spelled(X) :- atom_concat(d, if, G), call(G, X, 1).

%% solver_outside_the_scope, retired: strays(_)
:- table strays/1.
strays(X) :- G = far, call(G, X).
far(X) :- dif(X, 1).

%% solver_under_format, retired: formats(_)
:- table formats/1.
formats(X) :- format("~@", [dif(X, 1)]).

%% model_check, reused: model_check(model(start, tick), invariant(small), _)
start(0).
tick(N, up, M) :- N < 3, M is N + 1.
small(N) :- N < 9.

%% captured_output, reused: heard(_)
:- table heard/1.
heard(S) :- with_output_to(string(S), write(hello)).

%% properties, retired: scattered(_)
:- table scattered/1.
:- discontiguous part/1.
part(1).
scattered(X) :- ( predicate_property(part(_), discontiguous) -> X = yes ; X = no ).
