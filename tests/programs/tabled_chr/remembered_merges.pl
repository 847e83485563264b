% A row that is returned to the last goal of a tabled clause gives an answer that may be remembered. The judge is the
% same recursion with a goal after the call and a hook that changes nothing, which the library evaluates in full.
:- chr_constraint le/2, either/1, costs/1, shout/1, pair/2, first/1, seen/1, mark/1, quiet/1, loud/1, asks/1.
le(A, A) <=> true.
le(A, B) <=> number(A), number(B) | A =< B.
le(A, B), le(B, A) <=> A = B.
le(A, X) \ le(B, X) <=> number(A), number(B), A >= B | true.
le(X, A) \ le(X, B) <=> number(A), number(B), A =< B | true.
le(A, B) \ le(A, B) <=> true.
le(A, B), le(B, C) ==> le(A, C).
either(X), either(X) <=> ( le(1, X) ; le(X, 0) ; fail ).
costs(X), costs(X) <=> price(P), le(P, X).
shout(X), shout(X) <=> write(!), shout(X).
pair(A, B), first(_) <=> ( A @< B -> le(A, 1) ; le(B, 2) ).
mark(X) ==> seen(X).
quiet(X) # passive, loud(X) <=> le(X, 3).
asks(X), asks(X) <=> limit(L), le(X, L).

:- dynamic price/1.
price(1).
:- table limit/1.
limit(L) :- price(P), L is P + 5.

step(bounds, N, X, _) :- L is N mod 3, le(L, X).
step(bounds, N, X, _) :- U is N mod 4, le(X, U).
step(aliases, _, X, Y) :- le(X, Y) ; le(Y, X) ; le(Y, 2).
step(choices, _, X, _) :- either(X).
step(facts, _, X, _) :- costs(X).
step(tables, _, X, _) :- asks(X).
step(output, _, X, _) :- shout(X).
step(ages, N, X, Y) :- N > 2, ( N mod 2 =:= 0 -> le(X, 9), le(Y, 9) ; le(Y, 9), le(X, 9) ), pair(X, Y).
step(ages, N, _, _) :- N =< 2, first(0).
step(history, N, X, Y) :- N mod 2 =:= 0 -> mark(X) ; mark(Y).
step(passive, N, X, _) :- N mod 2 =:= 0 -> loud(X), quiet(X) ; quiet(X).

:- table_chr quick(_, _, _, chr, chr).
quick(_, 0, [], _, _).
quick(Kind, N, Path, X, Y) :- N > 0, M is N - 1, quick(Kind, M, Path, X, Y).
quick(Kind, N, [N|Path], X, Y) :- N > 0, M is N - 1, step(Kind, N, X, Y), quick(Kind, M, Path, X, Y).

:- table_chr judge(_, _, _, chr, chr) with [canonical_form(=)].
judge(_, 0, [], _, _).
judge(Kind, N, Path, X, Y) :- N > 0, M is N - 1, judge(Kind, M, Path, X, Y), nothing(N).
judge(Kind, N, [N|Path], X, Y) :- N > 0, M is N - 1, step(Kind, N, X, Y), judge(Kind, M, Path, X, Y), nothing(N).
nothing(_).

answers(Name, Kind, Output-Answers) :-
    with_output_to(string(Output),
                   findall(Plain-Goals,
                           ( call(Name, Kind, 5, Path, X, Y),
                             findall(X-Y-Goal, find_chr_constraint(Goal), Goals),
                             copy_term(Path-X-Y, Plain)
                           ),
                           Answers)).

verdict(Kind, Verdict) :-
    answers(quick, Kind, Quick),
    answers(judge, Kind, Judged),
    Quick = _-[_, _, _|_],
    (   Quick =@= Judged -> Verdict = same ; Verdict = Kind ).

%! maplist(verdict, [bounds, aliases, choices, facts, tables, ages, history, passive], Verdicts), sort(Verdicts, R)
%= [same]

% What the rules read has changed.
%! retract(price(1)), assertz(price(2)), maplist(verdict, [facts, tables], R)
%= [same,same]
%! findall(L-U, ( quick(facts, 5, [5, 3], X, _), find_chr_constraint(le(L, X)), quick(tables, 5, [4, 2], Y, _), find_chr_constraint(le(Y, U)), U == 7 ), [R|_])
%= 2-7

% The rules write as often as they would have.
%! verdict(output, R)
%= same
