% Call subsumption: a call reads the table of any call that it is an instance of.
:- use_module(library(clpfd)).

tables_of(Name/Arity, Count) :-
    functor(Head, Name, Arity),
    aggregate_all(count, ( current_table(Goal, _), Goal = Head ), Count).

:- table inside/1 as subsumptive.
inside(box(box(toy))).
inside(X) :- inside(box(X)).

%! findall(X, inside(X), L), msort(L, R)
%= [toy,box(toy),box(box(toy))]
%! inside(box(toy)), \+ inside(ball), tables_of(inside/1, R)
%= 1

:- use_subsumptive_tabling path/2.
:- table plain_path/2.
edge(X, Y) :- between(1, 300, X), member(Step, [1, 7]), Y is X * Step mod 301 + 1.
path(X, Y) :- edge(X, Y).
path(X, Y) :- edge(X, Z), path(Z, Y).
plain_path(X, Y) :- edge(X, Y).
plain_path(X, Y) :- plain_path(X, Z), edge(Z, Y).

%! findall(X-Y, path(X, Y), A), findall(X-Y, plain_path(X, Y), B), msort(A, Same), msort(B, Same), tables_of(path/2, R)
%= 1
%! findall(X, path(X, 5), A), findall(X, plain_path(X, 5), B), msort(A, Same), msort(B, Same), tables_of(path/2, R)
%= 1
%! findall(X, path(X, X), A), findall(X, plain_path(X, X), B), msort(A, Same), msort(B, Same), tables_of(path/2, R)
%= 1

% A general call whose ground parts differ covers nothing.
:- table keyed/2 as subsumptive.
keyed(f(K, X), Y) :- member(K-X-Y, [1-a-p, 1-b-q, 2-a-r]).

%! keyed(f(1, _), _), findall(Y, keyed(f(1, a), Y), A), findall(Y, keyed(f(2, a), Y), B), tables_of(keyed/2, N), R = A-B-N
%= [p]-[r]-2

% Clauses that look at their arguments, or commit to them, are not shared.
:- table shy/2 as subsumptive, first/1 as subsumptive, guarded/1 as subsumptive.
shy(X, Y) :- ( var(X) -> Y = open ; Y = bound ).
first(X) :- member(X, [a, b]), !.
guarded(X) :- member(X, [a, b]), \+ X = b.

%! shy(_, _), shy(a, R)
%= bound
%! first(_), ( first(b) -> R = yes ; R = no )
%= yes
%! guarded(_), guarded(a), \+ guarded(b), current_table(guarded(_), _), tables_of(guarded/1, R)
%= 1

% An instance has each answer once, and with its best truth.
:- table loose/2 as subsumptive.
loose(_, 1) :- undefined.
loose(7, 1).
loose(X, 2) :- X in 1..5.

%! loose(_, _), findall(Y-T, call_tv(loose(3, Y), T), R)
%= [1-undefined,2-true]
%! findall(T, call_tv(loose(7, 1), T), R)
%= [true]
%! findall(Y-T, ( X in 4..6, call_tv(loose(X, Y), T) ), R)
%= [1-undefined,2-true]

:- table win/1 as subsumptive.
move(a, b). move(b, a). move(b, c). move(c, d).
win(X) :- move(X, Y), tnot(win(Y)).

%! findall(X-T, call_tv(win(X), T), L), msort(L, R)
%= [a-undefined,b-undefined,c-true]

% An instance may aggregate together what the general call keeps apart, or meet the values in another order.
:- table least(_, min), total(_, sum), front(_, po(=<)), route(_, _, first), aggregated/3 as subsumptive.
least(_, 5). least(a, 3).
total(_, 1). total(a, 2).
front(_, 5). front(a, 3).
route(X, Y, [X, Y]) :- road(X, Y).
route(X, Y, [X|Rest]) :- road(X, Z), route(Z, Y, Rest).
road(a, b). road(b, c). road(a, c). road(c, a).
aggregated(least, X, V) :- least(X, V).
aggregated(total, X, V) :- total(X, V).
aggregated(front, X, V) :- front(X, V).
aggregated(route, X, V) :- route(X, X, V).

%! findall(V, ( member(Kind, [least, total, front]), once(aggregated(Kind, _, _)), aggregated(Kind, a, V) ), R)
%= [3,3,3]
%! once(aggregated(route, _, _)), aggregated(route, a, R), route(a, a, R)
%= [a,c,a]

% Answers that overlap for an instance are given once, also to a table that counts them.
:- table overlapping/2 as subsumptive, counted/1.
overlapping(_, 1). overlapping(a, _). overlapping(a, 1).
counted(N) :- State = count(0), overlapping(a, 1), arg(1, State, M), N is M + 1, nb_setarg(1, State, N).

%! once(overlapping(_, _)), findall(N, counted(N), R)
%= [1]
