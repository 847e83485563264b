% The integers as answers and tables see them.
:- use_module(library(clpfd)).

text(Term, Text) :- copy_term_nat(Term, Copy), numbervars(Copy, 0, _), format(atom(Text), "~p", [Copy]).
shown(Variables, Text) :- '$residual_goals'(Variables, Goals), text(Variables-Goals, Text).
called(Variables, Text) :- '$solver_project'(clpfd, call, Variables, Goals), text(Goals, Text).
follows(Variables, Goals, Others, Answer) :-
    ( '$solver_entails'(clpfd, Variables, Goals, Others) -> Answer = yes ; Answer = no ).

%! X #> Y, Z #= X + 3, X #\= W + 2, shown([X, Y, Z, W], R)
%= '[A,B,C,D]-[A+3#=C,B#=<A+ -1,A#\\=D+2]'
%! X * Y #= Z, B #<==> Z #> 3, all_different([X, Y]), shown([X, Y, Z, B], R)
%= '[A,B,C,D]-[D in 0..1,all_different([A,B]),A*B#=C,C#>=4#<==>D]'
%! X #= X, shown([X], R)
%= '[A]-[A in inf..sup]'
%! X #= Y + 1, Y in 1..3 \/ 8, _ in 1..5, shown([X], R)
%= '[A]-[A in 2..4\\/9]'
%! X #< L, L #< M, M #< Y, shown([X, Y], R)
%= '[A,B]-[A#=<B+ -3]'
%! X #= 2 * _, shown([X], R)
%= '[A]-[2*B#=A]'
%! X #= 2 * L, L in 1..3, shown([X], R)
%= '[A]-[A in 2\\/4\\/6]'
%! X #=< 2 * L, 2 * L #=< Y, shown([X, Y], R)
%= '[A,B]-[A#=<2*C,2*C#=<B]'
%! X #=< L, L #=< Y, Y #=< X, shown([X, Y], R)
%= '[A,B]-[A#=B]'
%! X #\= _, _ #= X * Y, _ #<==> X #< Y, shown([X, Y], R)
%= '[A,B]-[A in inf..sup,B in inf..sup]'
%! X #> Y, Y #> X, shown([], R)
%= failed
%! length(Vs, 3), Vs ins 1..2, all_different(Vs), shown([], R)
%= failed
%! X #= L + 1, freeze(L, true), shown([X], R)
%= '[A]-[B+1#=A,freeze(B,true)]'
%! X #= 2 * L, L #> 0, X #< Y, called([X, Y], R)
%= '[A in 2..sup,B in 3..sup,A#=<B+ -1]'
%! follows([X, Y, Z], [X #< Y, Y #< Z], [X in inf..sup, X + 2 #=< Z], R)
%= yes
%! follows([X, Y, Z], [X #< Y, Y #< Z], [X + 3 #=< Z], R)
%= no
%! follows([X], [], [X in inf..sup], R)
%= no
%! follows([], [], [1 + 2 in 0..9, 1 + 2 #= 3], R)
%= no
%! follows([X], [X in 2..sup, K in 1..sup, X #= 2 * K], [X in 0..sup, L in 0..sup, X #= 2 * L], R)
%= yes
%! follows([], [], [6 in 0..sup, L in 0..sup, 6 #= 2 * L], R)
%= yes
%! follows([], [], [7 in 0..sup, L in 0..sup, 7 #= 2 * L], R)
%= no
%! '$solver_union'(clpfd, [X, Y], [X in 1..3, Y in 0..1], [X in 4..9, Y in 0..1], Both), text(Both, R)
%= '[A in 1..9,B in 0..1]'
%! '$solver_union'(clpfd, [X, Y], [X in 1..3, Y in 0..1], [X in 4..9, Y in 0..2], R)
%= failed
