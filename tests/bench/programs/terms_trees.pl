% Red-black trees and a merge sort, as textbooks write them: matching nested patterns, and building terms.
insert(Tree, Key, node(black, L, K, R)) :- grow(Tree, Key, node(_, L, K, R)).
grow(leaf, Key, node(red, leaf, Key, leaf)).
grow(node(Colour, L, K, R), Key, Tree) :- compare(Order, Key, K), grow(Order, Colour, L, K, R, Key, Tree).
grow(=, Colour, L, K, R, _, node(Colour, L, K, R)).
grow(<, Colour, L, K, R, Key, Tree) :- grow(L, Key, New), balance(Colour, New, K, R, Tree).
grow(>, Colour, L, K, R, Key, Tree) :- grow(R, Key, New), balance(Colour, L, K, New, Tree).

balance(black, node(red, node(red, A, X, B), Y, C), Z, D, Tree) :- !, rotated(A, X, B, Y, C, Z, D, Tree).
balance(black, node(red, A, X, node(red, B, Y, C)), Z, D, Tree) :- !, rotated(A, X, B, Y, C, Z, D, Tree).
balance(black, A, X, node(red, node(red, B, Y, C), Z, D), Tree) :- !, rotated(A, X, B, Y, C, Z, D, Tree).
balance(black, A, X, node(red, B, Y, node(red, C, Z, D)), Tree) :- !, rotated(A, X, B, Y, C, Z, D, Tree).
balance(Colour, L, K, R, node(Colour, L, K, R)).
rotated(A, X, B, Y, C, Z, D, node(red, node(black, A, X, B), Y, node(black, C, Z, D))).

insert_all([], Tree, Tree).
insert_all([Key|Keys], Before, After) :- insert(Before, Key, Middle), insert_all(Keys, Middle, After).
keys(leaf) --> [].
keys(node(_, L, K, R)) --> keys(L), [K], keys(R).

merge_sort([], []) :- !.
merge_sort([X], [X]) :- !.
merge_sort(Xs, Sorted) :- deal(Xs, As, Bs), merge_sort(As, Cs), merge_sort(Bs, Ds), merged(Cs, Ds, Sorted).
deal([], [], []).
deal([X|Xs], [X|As], Bs) :- deal(Xs, Bs, As).
merged([], Ys, Ys) :- !.
merged(Xs, [], Xs) :- !.
merged([X|Xs], [Y|Ys], [X|Zs]) :- X @=< Y, !, merged(Xs, [Y|Ys], Zs).
merged(Xs, [Y|Ys], [Y|Zs]) :- merged(Xs, Ys, Zs).

sizes(10, 100).
setup(_).
bench(N, N, Count) :-
    findall(key(A, B), (between(1, 5000, I), A is I * 7919 mod 101, B is I * 104729 mod 5003), Keys),
    aggregate_all(count, (between(1, N, _), insert_all(Keys, leaf, Tree), keys(Tree, Sorted, []), merge_sort(Keys, Sorted)), Count).
