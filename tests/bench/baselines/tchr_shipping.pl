% What an SWI-Prolog user writes for tchr_shipping: the store is moved in and out of the tables by hand.
:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint le/2, take/1.
le(A, A) <=> true.
le(A, B) <=> number(A), number(B) | A =< B.
le(A, X) \ le(B, X) <=> number(A), number(B), A > B | true.
le(X, A) \ le(X, B) <=> number(A), number(B), A < B | true.
le(A, B) \ le(A, B) <=> true.
le(A, B), le(B, C) ==> le(A, C).
take(L), le(A, B) <=> L = [le(A, B)|T], take(T).
take(L) <=> L = [].

fill(0, 0, _, []).
fill(I, Load, Day, Store) :- I > 0, J is I - 1, answer(J, Load, Day, Store).
fill(I, Load, Day, Store) :-
    I > 0, package(I, Weight, First, Last), Rest is Load - Weight, Rest >= 0, J is I - 1,
    answer(J, Rest, Live, Old), le(First, Live), le(Live, Last), maplist(call, Old),
    encode(Live, Day, Store).
encode(Live, Day, Store) :- take(Goals), copy_term_nat(Live-Goals, Day-Plain), sort(Plain, Store).

:- table answer/4.
answer(I, Load, Day, Store) :- fill(I, Load, Day, Store).

package(I, Weight, First, Last) :-
    Weight is I * I * 31 mod 79 + 11, First is I * 17 mod 23, Last is First + I * I mod 19 + 2.

sizes(30, 45).
setup(_).
bench(N, answers, Count) :-
    Load = 500, findall(x, answer(N, Load, _, _), Xs), length(Xs, Count).
