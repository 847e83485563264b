% A call without variables stops at its first true proof.
:- table proved/0, endless/1, reaches/2, waits/0, helper/1, negates/0, rival/0, doubtful/0, cleans/0, open/1.
:- dynamic cleaned/0.
proved.
proved :- throw(second_clause).
endless(a) :- between(1, inf, N), N > 3.
reaches(N, N).
reaches(N, Goal) :- M is N + 1, reaches(M, Goal).
% What was waiting for it is dropped, and the other tables of its component still get all their answers.
waits :- helper(N), N > 1, throw(resumed).
waits.
helper(1).
helper(2) :- waits.
negates :- tnot(rival), throw(resumed).
negates.
rival :- tnot(negates).
doubtful :- undefined.
doubtful :- member(_, [1, 2]).
doubtful :- throw(third_clause).
cleans :- call_cleanup(member(_, [1, 2]), assertz(cleaned)).
open(1).
open(2).

%? proved, endless(a), reaches(0, 50), R = yes
%= yes
%? waits, findall(N, helper(N), R)
%= [1,2]
%! negates, \+ rival, R = yes
%= yes
%? call_delays(doubtful, R)
%= true
%? cleans, findall(x, cleaned, R)
%= [x]
%? open(1), findall(N, open(N), R)
%= [1,2]
