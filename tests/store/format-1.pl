% What format-1.db holds: the tables of `value(key(a, x, 1), _), reach(a, _), maybe, worded(_)`.
% The file is never made again. Every later version must read it: see format_test.c.
:- table value/2, reach/2, maybe/0, worded/1.

value(_, V) :- member(V, [[], '[]', 'é', "text", -1.5, -7, f(), [a, b], g(X, _, X)]).
value(_, V) :- member(E, [2 ** 70, -1 rdiv 3]), V is E.

reach(a, b).
reach(X, c) :- reach(X, b).

maybe :- tnot(maybe).

worded(Text) :- format(atom(Text), '~w', [1 + 2]).
