% Lists of lists of one length. library(clpfd) offers these, but they need no solver.
:- module(matrices, [transpose/2]).

transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_]
    ->  same_length(First, Columns),
        foldl(take_matrix_column, Columns, Rows, Ends),
        maplist(=([]), Ends)
    ;   Columns = []
    ).

take_matrix_column(Column, Rows, Rests) :- maplist(list_parts, Rows, Column, Rests).
