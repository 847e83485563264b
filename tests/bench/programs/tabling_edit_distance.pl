% Edit distance: half a million tables of one answer each.
:- table cost/3.
cost(0, J, J) :- !.
cost(I, 0, I) :- !.
cost(I, J, C) :-
    I1 is I - 1, J1 is J - 1,
    cost(I1, J, A), cost(I, J1, B), cost(I1, J1, D),
    ( I * I mod 7 =:= J * 5 mod 7 -> E = D ; E is D + 1 ),
    C is min(E, min(A, B) + 1).

sizes(700, 2214).
setup(_).
bench(N, Work, C) :- cost(N, N, C), Work is N * N.
