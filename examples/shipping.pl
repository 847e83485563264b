% On which days can a truck leave exactly full?
%
%     slg query examples/shipping.pl -g 'truckload(30, 300, Day)'
%
% Each package has a weight and a window of days. An answer is not a day but the constraints on one, and an
% answer whose window lies within another's is dropped.

% A solver for bounds, in CHR.
:- chr_constraint le/2.

le(A, A) <=> true.
le(A, B) <=> number(A), number(B) | A =< B.
le(A, X) \ le(B, X) <=> number(A), number(B), A >= B | true.
le(X, A) \ le(X, B) <=> number(A), number(B), A =< B | true.
le(A, B) \ le(A, B) <=> true.
le(A, B), le(B, C) ==> le(A, C).

% truckload(+Packages, +Load, ?Day)
%   Some of the first so many packages weigh Load together, and can all go on Day.
:- table_chr truckload(_, _, chr).

truckload(0, 0, _).
truckload(Last, Load, Day) :-
    Last > 0,
    Before is Last - 1,
    truckload(Before, Load, Day).
truckload(Last, Load, Day) :-
    Last > 0,
    package(Last, Weight, From, To),
    Weight =< Load,
    le(From, Day),
    le(Day, To),
    Before is Last - 1,
    Rest is Load - Weight,
    truckload(Before, Rest, Day).

% package(Number, Weight, FirstDay, LastDay)
package(1, 54, 13, 18). package(2, 61, 6, 17). package(3, 48, 23, 31).
package(4, 61, 9, 22). package(5, 13, 19, 31). package(6, 14, 8, 17).
package(7, 31, 5, 18). package(8, 33, 11, 17). package(9, 86, 21, 23).
package(10, 87, 4, 6). package(11, 48, 14, 27). package(12, 21, 7, 20).
package(13, 72, 12, 16). package(14, 14, 18, 21). package(15, 30, 4, 17).
package(16, 18, 6, 12). package(17, 40, 11, 22). package(18, 85, 1, 5).
package(19, 19, 14, 20). package(20, 30, 13, 16). package(21, 23, 22, 30).
package(22, 75, 1, 9). package(23, 14, 8, 11). package(24, 21, 5, 14).
package(25, 63, 24, 31). package(26, 47, 18, 28). package(27, 13, 1, 13).
package(28, 53, 15, 19). package(29, 20, 5, 18). package(30, 25, 2, 14).

%! findall(Day, (between(0, 32, Day), once(truckload(30, 300, Day))), R)
%= [5,6,8,9,11,12,13,14,15,16,17,18]
%! findall(Day, (between(0, 32, Day), once(truckload(30, 555, Day))), R)
%= [14]
