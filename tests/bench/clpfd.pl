% CPU time of integer constraint programs. It runs unchanged on SWI-Prolog:
%
%     build/run_program tests/bench/clpfd.pl report
%     swipl -O -g report -t halt tests/bench/clpfd.pl
:- use_module(library(clpfd)).

report :-
    measure(all_9_queens, forall(queens(9, _), true)),
    measure(first_30_queens, queens(30, _)),
    measure(send_more_money, send(_)),
    measure(sudoku, sudoku(_)),
    measure(loop_with_constraints, constraint_loop(1000000, 0, _)),
    measure(loop_with_is, arithmetic_loop(1000000, 0, _)).

% The mean over as many runs as take half a second.
measure(Name, Goal) :-
    Start is cputime,
    between(1, inf, Runs),
    ( \+ Goal -> throw(failed(Name)) ; true ),
    Seconds is cputime - Start,
    Seconds >= 0.5, !,
    Milliseconds is 1000 * Seconds / Runs,
    format("~w~t~24|~4f ms~n", [Name, Milliseconds]).

queens(N, Queens) :-
    length(Queens, N),
    Queens ins 1..N,
    apart(Queens),
    labeling([ff], Queens).

apart([]).
apart([Queen|Queens]) :- foldl(misses(Queen), Queens, 1, _), apart(Queens).

misses(Queen, Other, Distance, Next) :-
    Other #\= Queen,
    abs(Other - Queen) #\= Distance,
    Next is Distance + 1.

send(Digits) :-
    Digits = [S, E, N, D, M, O, R, Y],
    Digits ins 0..9, all_different(Digits), S #\= 0, M #\= 0,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E #= 10000*M + 1000*O + 100*N + 10*E + Y,
    label(Digits).

% Arto Inkala's puzzle of 2012.
sudoku(Rows) :-
    Rows = [ [8,_,_,_,_,_,_,_,_], [_,_,3,6,_,_,_,_,_], [_,7,_,_,9,_,2,_,_],
             [_,5,_,_,_,7,_,_,_], [_,_,_,_,4,5,7,_,_], [_,_,_,1,_,_,_,3,_],
             [_,_,1,_,_,_,_,6,8], [_,_,8,5,_,_,_,1,_], [_,9,_,_,_,_,4,_,_]
           ],
    append(Rows, Cells),
    Cells ins 1..9,
    transpose(Rows, Columns),
    maplist(all_distinct, Rows),
    maplist(all_distinct, Columns),
    Rows = [A, B, C, D, E, F, G, H, I],
    boxes(A, B, C), boxes(D, E, F), boxes(G, H, I),
    labeling([ff], Cells).

boxes([], [], []).
boxes([A, B, C|Top], [D, E, F|Middle], [G, H, I|Bottom]) :-
    all_distinct([A, B, C, D, E, F, G, H, I]),
    boxes(Top, Middle, Bottom).

constraint_loop(0, Sum, Sum).
constraint_loop(N, Before, Sum) :-
    N #> 0, M #= N - 1, After #= Before + 2 * N, constraint_loop(M, After, Sum).

arithmetic_loop(0, Sum, Sum).
arithmetic_loop(N, Before, Sum) :-
    N > 0, M is N - 1, After is Before + 2 * N, arithmetic_loop(M, After, Sum).
