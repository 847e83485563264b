% det/1, $/0 and $/1.
:- det((colour/2, count/1, ping/1, pong/1, greeting//0)).

colour(sky, blue).
colour(sea, blue).
colour(sea, green).

count(0) :- !.
count(N) :- M is N - 1, count(M).

ping(N) :- ( N =:= 0 -> true ; M is N - 1, pong(M) ).
pong(N) :- ping(N).

greeting --> [hello].

:- table tabled_colour/2.
tabled_colour(Thing, Colour) :- colour(Thing, Colour).

guarded(X) :- $, colour(sea, X), X == green.
caught(Goal, Error) :- catch(( Goal, fail ; true ), error(Error, _), true).

%? findall(C, colour(sky, C), R)
%= [blue]
%! caught(colour(grass, _), R)
%= determinism_error(user:colour/2,det,fail,property)
%! caught(colour(sea, _), R)
%= determinism_error(user:colour/2,det,nondet,property)
%? phrase(greeting, [bye])
%= error(determinism_error)
% A choice point that gives nothing more is no error.
%! findall(T, colour(T, green), R)
%= [sea]
%? clause(colour(sky, R), true)
%= blue
%! findall(C, tabled_colour(sea, C), L), msort(L, R)
%= [blue,green]
%? caught($(fail), R)
%= determinism_error(fail,det,fail,goal)
%? caught($(member(_, [1, 2])), R)
%= determinism_error(member(1,[1,2]),det,nondet,goal)
%? set_prolog_flag(determinism_error, silent), findall(C, colour(sea, C), L), findall(C, guarded(C), M), set_prolog_flag(determinism_error, error), R = L-M
%= [blue,green]-[green]
sure(X) :- $, X > 0.
%! caught(sure(0), R)
%= determinism_error(user:sure/1,det,fail,guard)

% Last calls stay loops.
%m 16
%? count(300000), ping(300000), R = done
%= done
