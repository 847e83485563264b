% The paper's opening example: for which values of the counter can location c be reached from a?
% Without tabling the search never ends. With it, the answers unite into one domain.
:- use_module(library(clpfd)).

:- table reach/3.

reach(Location, Location, _).
reach(From, To, Counter) :- edge(From, Via, Counter, Next), reach(Via, To, Next).

edge(a, b, Counter, Counter) :- Counter #< 10.
edge(b, a, Counter, Next) :- Counter #> 0, Next #= Counter + 1.
edge(b, c, Counter, Counter) :- Counter #> 3.

%! findall(Domain, (reach(a, c, X), fd_dom(X, Domain)), R)
%= [1..9]
