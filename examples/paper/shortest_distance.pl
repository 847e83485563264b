% Dynamic programming for nothing. distance(A, B, D) says that some route is no longer than D. An answer
% from a longer route entails the one from a shorter, so subsumption keeps just the shortest.
:- chr_constraint at_least/2, longer_by/3, project/1.

at_least(D, A) \ at_least(D, B) <=> A >= B | true.
at_least(D, A) <=> number(D) | D >= A.
at_least(D, A) \ longer_by(D, Length, E) <=> B is A + Length, at_least(E, B).

project([_, _, D]) \ at_least(Other, _) <=> Other \== D | true.
project(_) <=> true.

:- table_chr distance(_, _, chr) with [projection(project)].

distance(From, To, D) :- road(From, To, Length), at_least(D, Length).
distance(From, To, D) :- distance(From, Via, Before), road(Via, To, Length), longer_by(Before, Length, D).

road(quay, mill, 9). road(quay, ford, 2). road(ford, mill, 3).
road(mill, quay, 1). road(mill, keep, 4). road(ford, keep, 8).

%! findall(To-D, (distance(quay, To, _), find_chr_constraint(at_least(_, D))), Found), msort(Found, R)
%= [ford-2,keep-9,mill-5,quay-6]
