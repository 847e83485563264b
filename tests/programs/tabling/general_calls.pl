% A call reads the table of a more general one only where nobody could tell. Each general call is asked first,
% with constraints of its own, so that its table is there to be read.
:- use_module(library(clpfd)).
:- use_module(library(clpq)).
:- use_module(library(chr)).

tables_of(Name/Arity, Count) :-
    functor(Head, Name, Arity),
    aggregate_all(count, ( current_table(Goal, _), Goal = Head ), Count).

% Each way of committing.
:- table way/3.
way(once, X, X) :- once(label([X])).
way(cut, X, Y) :- first_value(X, Y).
way(condition, X, Y) :- ( X #>= 8 -> Y = high ; Y = low ).
way(soft_cut, X, Y) :- ( X #>= 8 *-> Y = high ; Y = low ).
way(negation, X, low) :- \+ X #>= 8.
way(forall, X, low) :- forall(label([X]), X < 8).
way(findall, X, Y) :- findall(X, label([X]), Y).
way(count, X, Y) :- aggregate_all(count, label([X]), Y).
way(domain, X, Y) :- fd_sup(X, Y).
way(meta_call, X, Y) :- G = fd_sup(X), call(G, Y).
way(closure, X, Y) :- maplist(fd_sup, [X], [Y]).
way(built, X, Y) :- G = ( X #>= 8 -> Y = high ; Y = low ), call(G).
way(memberchk, X, X) :- memberchk(X, [1, 4]).
way(neighbour, X, Y) :- Z #= X + 10, once(label([Z])), Y = Z.
way(type_test, X, Y) :- Z #= X // 6, ( integer(Z) -> Y = known ; Y = open ).
way(identity, X, Y) :- Z #= X // 6, ( Z == 0 -> Y = known ; Y = open ).
way(matching, X, Y) :- Z #= X // 6, matched(Z, Y).
way(rule, X, Y) :- Z #= X // 6, ruled(Z, Y).
way(woken, X, X) :- freeze(Go, X = 1), ( Go = now -> true ; X = 4 ).
way(exception, X, Y) :- catch(( X #>= 8, throw(high) ), Y, true).
way(exception, _, none).
way(inner_table, X, Y) :- way(domain, X, Y).
way(moded_table, X, Y) :- Z #= X // 6, least(Z, Y).

first_value(X, X) :- between(0, 9, X), !.
matched(0, Y) => Y = known.
matched(_, Y) => Y = open.
:- chr_constraint ruled/2.
ruled(0, Y) <=> Y = known.
ruled(_, Y) <=> Y = open.
:- table least(_, min).
least(Z, Y) :- ( var(Z) -> Y = open ; Y = known ).

after_general(Way, Values) :-
    forall(( X in 0..9, way(Way, X, _) ), true),
    findall(Y, ( Z in 3..5, way(Way, Z, Y) ), Values).

%! maplist(after_general, [once, cut, condition, soft_cut, negation, forall, findall, count], R)
%= [[3],[3],[low],[low],[low],[low],[[3,4,5]],[3]]
%! maplist(after_general, [domain, meta_call, closure, built, memberchk, neighbour, woken, exception], R)
%= [[5],[5],[5],[low],[4],[13],[4],[none]]
%! maplist(after_general, [type_test, identity, matching, rule, inner_table, moded_table], R)
%= [[known],[known],[known],[known],[5],[known]]

:- table highest/2.
highest(X, Y) :- sup(X, Y).

%! {A =< 9}, highest(A, _), {B =< 5}, highest(B, R)
%= 5

% An unconstrained call's table is not watched, so it is read only if nothing in it could commit.
:- table lowest/1, span/1.
lowest(X) :- X in 0..9, once(label([X])).
span(X) :- X in 0..9.

%! lowest(_), R in 3..5, lowest(R)
%= 3
%! span(_), X in 3..5, span(X), tables_of(span/1, R)
%= 1

% Commitments that leave the call's variables alone: every call reads the first table.
:- table harmless/2.
harmless(Kind, X) :- step_of(Kind, Step), X #= Y + Step, Y #>= 0, harmless(Kind, Y).
harmless(_, 0).
step_of(cut, Step) :- member(Step, [2, 3]), !.
step_of(search, Step) :- Step in 2..5, once(label([Step])).
step_of(negation, 2) :- \+ ( Z #> 3, Z #< 2 ).
step_of(output, 2) :- with_output_to(string(_), write(step)).
step_of(tabled, Step) :- Step in 2..9, lowest(Step).

%! findall(K-L, ( member(K, [cut, search, negation, output, tabled]), findall(X, ( X #< 5, harmless(K, X) ), U), msort(U, L) ), R)
%= [cut-[0,2,4],search-[0,2,4],negation-[0,2,4],output-[0,2,4],tabled-[0,2,4]]
%! tables_of(harmless/2, R)
%= 5

% The commitment shows only after the unfinished table has been read.
:- table late/2.
late(X, via(Y)) :- X #= 9, Z in 3..5, late(Z, Y).
late(X, Y) :- fd_sup(X, Y).

%! findall(Y, ( X in 0..9, late(X, Y) ), L), msort(L, R)
%= [9,via(5)]

% A call that could not wait gets its own table, and so does one below it.
:- table below_cut/1, relay/1.
below_cut(1).
below_cut(X) :- X #= 9, Y in 0..3, once(below_cut(Y)).
below_cut(X) :- X #= 8, once(relay(_)).
relay(Y) :- Y in 0..4, below_cut(Y).

%! findall(X, ( X in 0..9, below_cut(X) ), L), msort(L, R)
%= [1,8,9]

% Answers that the caller's constraints make the same come once, as they would from its own table.
:- table overlapping/2.
overlapping(X, Y) :- X in 0..5, Y in 0..5.
overlapping(X, Y) :- X in 3..9, Y in 3..9.

%! overlapping(_, _), aggregate_all(count, ( [X, Y] ins 4..5, overlapping(X, Y) ), R)
%= 1

% Under the caller's bounds one answer covers the other, so a table that looks at the answers sees only one.
:- table either/2, least_of_either/1.
either(X, Y) :- {X >= Y}.
either(X, Y) :- {X >= 2 * Y + 1}.
least_of_either(Least) :- {Y >= 0, Y =< 1}, either(X, Y), inf(X, Least).

%! once(either(_, _)), findall(Least, least_of_either(Least), R)
%= [0]
