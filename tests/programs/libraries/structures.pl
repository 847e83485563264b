% Trees, ordered sets, graphs, heaps and the basic non-terminals.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

graph(G) :- vertices_edges_to_ugraph([9], [1-3, 1-2, 2-4, 3-4, 4-5, 0-5], G).

% Puts and deletes keys in a scrambled order, beside a list that is the model.
churn(0, Tree, Model, Size) :- !, assoc_to_keys(Tree, Model), length(Model, Size).
churn(N, Tree0, Model0, Size) :-
    Key is (N * N * N // 7 + N) mod 61,
    (   del_assoc(Key, Tree0, Key, Tree) -> ord_del_element(Model0, Key, Model)
    ;   put_assoc(Key, Tree0, Key, Tree), ord_add_element(Model0, Key, Model)
    ),
    is_assoc(Tree),
    M is N - 1,
    churn(M, Tree, Model, Size).

%? empty_assoc(T), churn(250, T, [], R)
%= 18
%? list_to_assoc([c-3, a-1, b-2], A), del_min_assoc(A, K, _, B), del_max_assoc(B, L, _, C), assoc_to_list(C, P), R = K-L-P
%= a-c-[b-2]
%? list_to_assoc([a-1, a-2], R)
%= error(domain_error)
%? get_assoc(a, not_a_tree, R)
%= error(type_error)
%? list_to_assoc([b-2, a-1], A), map_assoc(succ, A, B), findall(K-V, gen_assoc(K, B, V), R)
%= [a-2,b-3]
%? list_to_rbtree([b-2, a-1, d-4], T), rb_next(T, b, N, _), rb_previous(T, b, P, _), rb_apply(T, a, succ, U), rb_visit(U, L), R = N-P-L
%= d-a-[a-2,b-2,d-4]
%? ord_union([a, c], [b, c, d], U, N), ord_symdiff([a, c], [b, c], D), ord_intersection([[a, b], [b, c]], I), R = [U, N, D, I]
%= [[a,b,c,d],[b,d],[a,b],[b]]
%? include(call, [ord_subset([a], [a, b]), ord_subset([c], [a, b]), ord_disjoint([a], [b]), is_ordset([b, a])], R)
%= [ord_subset([a],[a,b]),ord_disjoint([a],[b])]
%? graph(R)
%= [0-[5],1-[2,3],2-[4],3-[4],4-[5],5-[],9-[]]
%? graph(G), top_sort(G, R)
%= [0,1,3,2,4,5,9]
%? top_sort([a-[b], b-[a]], R)
%= failed
%? graph(G), transitive_closure(G, R)
%= [0-[5],1-[2,3,4,5],2-[4,5],3-[4,5],4-[5],5-[],9-[]]
%? graph(G), transpose_ugraph(G, R)
%= [0-[],1-[],2-[1],3-[1],4-[2,3],5-[0,4],9-[]]
%? graph(G), reachable(2, G, R)
%= [2,4,5]
%? graph(G), compose(G, G, R)
%= [0-[],1-[4],2-[5],3-[5],4-[],5-[],9-[]]
%? graph(G), del_vertices(G, [4], H), del_edges(H, [1-2], I), add_edges(I, [7-1], R)
%= [0-[5],1-[3],2-[],3-[],5-[],7-[1],9-[]]
%? complement([a-[b], b-[], c-[a]], R)
%= [a-[c],b-[a,c],c-[b]]
%? list_to_heap([3-c, 1-a, 2-b, 0-z], H), delete_from_heap(H, _, b, I), heap_to_list(I, R)
%= [0-z,1-a,3-c]
%? phrase(( blanks, integer(I), ",", number(N), whites, string_without(`;`, S), ";", xinteger(X) ), ` -12,1.5e2 ab;ff`), R = [I, N, S, X]
%= [-12,150.0,[97,98],255]
%? phrase(( integer(12), atom(ab) ), R)
%= [49,50,97,98]
%? phrase(sequence("[", integer, ",", "]", R), `[1,2,3]`)
%= [1,2,3]
%? phrase(sequence(integer, ",", [1, 2]), R)
%= [49,44,50]
%? findall(Ds, phrase(sequence(digit, Ds), `12`, _), R)
%= [[49,50],[49],[]]
%? phrase(( optional("-", { R = plus }), "1" ), `1`)
%= plus
