% Langford's problem over finite domains: the two copies of each K stand K places apart.
:- use_module(library(clpfd)).
langford(N, Firsts) :-
    Places is 2 * N, numlist(1, N, Ks), length(Firsts, N), length(Seconds, N),
    append(Firsts, Seconds, All), All ins 1..Places,
    maplist(apart, Ks, Firsts, Seconds), all_different(All), labeling([ff], Firsts).
apart(K, First, Second) :- Second #= First + K + 1.

sizes(2, 20).
setup(_).
bench(N, Count, Count) :- aggregate_all(count, (between(1, N, _), langford(8, _)), Count).
