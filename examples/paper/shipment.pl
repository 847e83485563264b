% The shipment problem in the paper's four modes. All give the same days, from fewer and fewer answers.
:- chr_constraint le/2.

le(A, A) <=> true.
le(A, B) <=> number(A), number(B) | A =< B.
le(A, X) \ le(B, X) <=> number(A), number(B), A >= B | true.
le(X, A) \ le(X, B) <=> number(A), number(B), A =< B | true.
le(A, B) \ le(A, B) <=> true.
le(A, B), le(B, C) ==> le(A, C).

:- table_chr plain(_, _, chr) with [encoding(goal), subsumption(false)].
:- table_chr sorted(_, _, chr) with [encoding(goal), canonical_form(sort), subsumption(false)].
:- table_chr combined(_, _, chr) with [encoding(goal), answer_combination(join_windows)].

untabled(Last, Load, Day) :- load(untabled, Last, Load, Day).
plain(Last, Load, Day) :- load(plain, Last, Load, Day).
sorted(Last, Load, Day) :- load(sorted, Last, Load, Day).
combined(Last, Load, Day) :- load(combined, Last, Load, Day).

load(_, 0, 0, _).
load(Mode, Last, Load, Day) :-
    Last > 0,
    Before is Last - 1,
    (   Rest = Load
    ;   package(Last, Weight, From, To),
        Rest is Load - Weight,
        Rest >= 0,
        le(From, Day),
        le(Day, To)
    ),
    call(Mode, Before, Rest, Day).

% Two windows that overlap are one. No constraint at all is the widest window.
join_windows(Old, New, Both) :-
    (   ( Old == [] ; New == [] ) -> Both = []
    ;   window(Old, Day, OldFrom, OldTo),
        window(New, Day, NewFrom, NewTo),
        OldFrom =< NewTo,
        NewFrom =< OldTo,
        From is min(OldFrom, NewFrom),
        To is max(OldTo, NewTo),
        Both = [le(From, Day), le(Day, To)]
    ).

window(Goals, Day, From, To) :-
    member(le(From, Day), Goals), number(From),
    member(le(_, To), Goals), number(To), !.

package(1, 54, 13, 18). package(2, 61, 6, 17). package(3, 48, 23, 31).
package(4, 61, 9, 22). package(5, 13, 19, 31). package(6, 14, 8, 17).
package(7, 31, 5, 18). package(8, 33, 11, 17). package(9, 86, 21, 23).
package(10, 87, 4, 6). package(11, 48, 14, 27). package(12, 21, 7, 20).
package(13, 72, 12, 16). package(14, 14, 18, 21). package(15, 30, 4, 17).
package(16, 18, 6, 12). package(17, 40, 11, 22). package(18, 85, 1, 5).

days(Mode, Days) :- findall(Day, (between(0, 32, Day), once(call(Mode, 18, 200, Day))), Days).
answers(Mode, Count) :- aggregate_all(count, call(Mode, 18, 200, _), Count).

%! setof(Days, Mode^(member(Mode, [untabled, plain, sorted, combined]), days(Mode, Days)), R)
%= [[11,12,13,14,15,16,17,18,21,22]]
%! maplist(answers, [untabled, plain, sorted, combined], [U, P, S, C]), U > P, P =:= S, S > C, R = fewer
%= fewer
