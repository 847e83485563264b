% The first release stored the tables of these goals in format-1-corrections.db, which is never made again.
% released_store_test.py asks each on that store, and expects it to be reused or retired.

:- use_module(library(clpfd)).

%% retired: larger(_)
:- table larger/1, largest/2, measured/1.
larger(X) :- X is max(7, nan).

%% retired: largest([7, 1.5NaN], _)
%% reused: largest([7, 1.5], _)
largest(Numbers, X) :- max_list(Numbers, X).

%% retired: measured(_)
measured(X) :- reading(Value), X is min(7, Value).
reading(nan).

%% retired: told(_)
%% retired: told_in_codes(_)
%% reused: told_plainly(_)
:- table told/1, told_in_codes/1, told_plainly/1.
told(Text) :- tell_in("a~@b", [fail], Text).
told_in_codes(Text) :- tell_in(`a~@b`, [fail], Text).
told_plainly(Text) :- tell_in("~w@~w", [a, b], Text).
tell_in(Format, Arguments, Text) :- format(atom(Text), Format, Arguments).

%% retired: overheard(outer, _)
:- table overheard/2.
overheard(inner, _) :- write(hello).
overheard(outer, Text) :- with_output_to(string(Text), overheard(inner, _)).

%% reused: token(_)
:- table token/1.
token(Token) :- phrase(integer(N), `12`), atom_concat(n, N, Token), debug(tokens, "~w", [Token]).

%% reused: columns(_)
:- table columns/1.
columns(Columns) :- transpose([[1, 2], [3, 4]], Columns).

%% reused: model_check(model(start, tick), ctl(ag(ef(start))), _)
start(0).
tick(N, Action, M) :- M is (N + 1) mod 4, atom_concat(to_, M, Action).

%% retired: model_check(model(start, blocked), invariant(start), _)
blocked(0, go, 1) :- [X, Y, Z] ins 0..1, all_different([X, Y, Z]).
