% What tables do with a store: read it out in a canonical order, and put it back with its history.
:- chr_constraint seed/1, shoot/1, mate/1, pair/2, ripe/1, arc/2.
seed(X) ==> shoot(X).
seed(X) ==> nonvar(X) | ripe(X).
seed(X), mate(Y) ==> pair(X, Y).

store(R) :- findall(C, find_chr_constraint(C), Found), msort(Found, R).
saved(Goal, Variables, Goals, History) :-
    findall(Variables-G-H, (Goal, '$chr_encode'(Variables, G, H)), [Variables-Goals-History]).

% How many different encodings the orders of posting give.
encodings(Variables, Goals, Count) :-
    findall(Named,
            ( permutation(Goals, Shuffled), '$chr_post'(Shuffled), '$chr_goals'(Variables, Encoded),
              copy_term_nat(Variables-Encoded, Named), numbervars(Named, 0, _) ),
            All),
    sort(All, Different),
    length(Different, Count).

%! saved((seed(1), mate(2)), [], Goals, History), ground(History), '$chr_restore'(Goals, History), store(R)
%= [mate(2),ripe(1),seed(1),shoot(1),pair(1,2)]
%! saved(seed(1), [], Goals, History), mate(2), '$chr_restore'(Goals, History), store(R)
%= [mate(2),ripe(1),seed(1),shoot(1),pair(1,2)]
%! saved((seed(1), mate(2)), [], G, H), '$chr_restore'(G, H), '$chr_restore'(G, H), aggregate_all(count, find_chr_constraint(pair(_, _)), R)
%= 4
%! saved((seed(X), mate(2)), [X], Goals, History), '$chr_restore'(Goals, History), X = 1, store(R)
%= [mate(2),ripe(1),seed(1),shoot(1),pair(1,2)]
%! saved((seed(X), mate(2)), [X], Goals, History), X = 1, '$chr_restore'(Goals, History), store(R)
%= [mate(2),ripe(1),seed(1),shoot(1),pair(1,2)]
%! saved(seed(1), [], Goals, _), '$chr_post'(Goals), store(R)
%= [ripe(1),ripe(1),seed(1),shoot(1),shoot(1)]
%! saved((seed(X), mate(2)), [X], G, H), New = [seed(X), seed(5), mate(2)], '$chr_keep_history'(G, H, New, Kept), '$chr_restore'(New, Kept), findall(P, find_chr_constraint(pair(P, _)), R)
%= [5]
%! '$chr_restore'([seed(1)], [7])
%= error(domain_error)
%! '$chr_restore'([unknown], [])
%= error(existence_error)
%! '$chr_order'([Y, X], [arc(X, 1), arc(Y, 2), arc(0, 3)], Ordered), X = x, Y = y, R = Ordered
%= [arc(0,3),arc(y,2),arc(x,1)]
%! encodings([X], [arc(X, A), arc(X, B), arc(A, 1), arc(B, 2)], R)
%= 1
%! encodings([], [arc(A, B), arc(B, C), arc(C, D), arc(D, _), arc(A, A)], R)
%= 1
%! encodings([], [arc(A, B), arc(B, C), arc(C, D), arc(D, A)], R)
%= 1
%! encodings([X], [arc(X, A), arc(X, B), arc(A, C), arc(B, D), shoot(C), shoot(D)], R)
%= 1
