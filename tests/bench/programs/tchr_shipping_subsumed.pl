% The shipment problem with the default options: every new answer is tested for entailment.
:- table_chr fill(_, _, chr).
:- constraints le/2.
le(A, A) <=> true.
le(A, B) <=> number(A), number(B) | A =< B.
le(A, X) \ le(B, X) <=> number(A), number(B), A > B | true.
le(X, A) \ le(X, B) <=> number(A), number(B), A < B | true.
le(A, B) \ le(A, B) <=> true.
le(A, B), le(B, C) ==> le(A, C).

fill(0, 0, _).
fill(I, Load, Day) :- I > 0, J is I - 1, fill(J, Load, Day).
fill(I, Load, Day) :-
    I > 0, package(I, Weight, First, Last), le(First, Day), le(Day, Last),
    Rest is Load - Weight, Rest >= 0, J is I - 1, fill(J, Rest, Day).
package(I, Weight, First, Last) :-
    Weight is I * I * 31 mod 79 + 11, First is I * 17 mod 23, Last is First + I * I mod 19 + 2.

sizes(45, 135).
setup(_).
bench(N, answers, Count) :- Load = 500, findall(x, fill(N, Load, _), Xs), length(Xs, Count).
