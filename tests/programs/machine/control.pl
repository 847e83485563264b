% Cuts, conditions, exceptions and cleanup, in compiled clauses and in meta-calls.
:- dynamic log/1.
n(1). n(2). n(3).
first(X) :- n(X), !.
after_branch(X, Y) :- ( n(X), X > 1, ! ; X = none ), n(Y).
local_cut(X) :- ( n(X), !, X > 1 -> true ; X = kept ).
soft(X, Y) :- ( n(X) *-> Y = some ; Y = none ).
sign(X, S) :- ( X < 0 -> T = minus ; X > 0 -> T = plus ; T = zero ), S = s(T, X).
half_set(X, Y) :- ( X > 0 -> Z = a ; true ), ( var(Z) -> Y = unset ; Y = Z ).
swap(A, B, C, R) :- rotate(C, A, B, R).
rotate(A, B, C, [A, B, C]).
larger(X, Y, Z) :- X >= Y, !, Z = X.
larger(_, Y, Y).
depth(0, 0) :- !.
depth(N, D) :- M is N - 1, depth(M, E), D is E + 1.
events(R) :- findall(E, retract(log(E)), R).
note(E) :- assertz(log(E)).

%? findall(X, first(X), R)
%= [1]
%? findall(X-Y, after_branch(X, Y), R)
%= [2-1,2-2,2-3]
%? local_cut(R)
%= kept
%? findall(X-Y, soft(X, Y), A), soft(9, B), R = A-B
%= [1-some,2-some,3-some]-none
%? sign(-2, A), sign(0, B), sign(1.5, C), R = [A, B, C]
%= [s(minus,-2),s(zero,0),s(plus,1.5)]
%? half_set(1, A), half_set(0, B), R = A-B
%= a-unset
%? swap(a, b, c, R)
%= [c,a,b]
%? findall(Z, (larger(1, 2, Z) ; larger(2, 2, Z) ; larger(3.0, 2, Z)), R)
%= [2,2,3.0]
%? G = (n(X), !), findall(X, (G ; X = 4), R)
%= [1]
%? findall(X, (call((n(X), !)) ; X = 4), R)
%= [1,4]
%? call((fail, 1))
%= error(type_error)
%? forall(n(X), X > 0), \+ forall(n(X), X > 1), R = yes
%= yes
%? catch((n(X), X > 1, throw(found(X))), found(R), true)
%= 2
%? catch((catch(n(_), _, R = inner), throw(out)), out, R = outer)
%= outer
%? catch(findall(X, (n(X), X > 2, throw(stop)), _), stop, true), findall(Y, n(Y), R)
%= [1,2,3]
%? setup_call_cleanup(note(setup), note(goal), note(cleanup)), note(after), events(R)
%= [setup,goal,cleanup,after]
%? once(setup_call_cleanup(true, n(_), note(cut))), note(after), events(R)
%= [cut,after]
%? \+ setup_call_cleanup(true, fail, note(failed)), catch(call_cleanup(throw(x), note(raised)), x, note(caught)), events(R)
%= [failed,raised,caught]
%? catch(setup_call_cleanup(true, throw(a), throw(b)), R, true)
%= a
%? catch(_ is foo + 1, error(_, context(R, _)), true)
%= system:(is)/2
%? nowhere(R)
%= error(existence_error)
%? depth(300000, R)
%= 300000
%? R is (1 << 59) * 4 - 1 + (-7 mod 2) + 2 ** 70 // 3
%= 395836383248350795093
