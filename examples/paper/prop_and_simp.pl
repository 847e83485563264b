% Two ways to fill a store with N constraints, under both encodings.
%
% With the goal encoding, reading prop's answer posts each stair(I) again, and each propagates all those below
% it. The suspension encoding remembers that the rule has fired, and reads the answer in linear time.
:- chr_constraint stair/1, step/1, build/1.

stair(0) <=> true.
stair(N) ==> Below is N - 1, stair(Below).

build(0) <=> true.
build(N) <=> step(N), Below is N - 1, build(Below).

:- table_chr prop_suspension(_), simp_suspension(_) with [encoding(suspension)].
:- table_chr prop_goal(_), simp_goal(_) with [encoding(goal)].

prop_suspension(N) :- stair(N).
prop_goal(N) :- stair(N).
simp_suspension(N) :- build(N).
simp_goal(N) :- build(N).

store_size(Size) :- aggregate_all(count, find_chr_constraint(_), Size).

%! prop_suspension(100), store_size(R)
%= 100
%! prop_goal(100), store_size(R)
%= 5050
%! simp_suspension(100), store_size(R)
%= 100
%! simp_goal(100), store_size(R)
%= 100
