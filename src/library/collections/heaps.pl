% Priority queues as pairing heaps: heap(Tree, Size), where Tree is nil or t(Key, Priority, Subtrees).
:- module(heaps,
          [ empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2, add_to_heap/4, get_from_heap/4,
            delete_from_heap/4, min_of_heap/3, min_of_heap/5, merge_heaps/3, list_to_heap/2, heap_to_list/2
          ]).

empty_heap(heap(nil, 0)).

singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

is_heap(Heap) :-
    nonvar(Heap),
    Heap = heap(Tree, Size),
    nonvar(Tree),
    integer(Size),
    (   Tree = t(_, Priority, _) -> count_heap_trees([Tree], Priority, 0, Count) ; Count = 0 ),
    Count == Size.

% Fails if a priority comes before the one above it.
count_heap_trees(Trees, Above, Before, Count) :-
    (   Trees == [] -> Count = Before
    ;   nonvar(Trees),
        Trees = [t(_, Priority, Subtrees)|Others],
        Above @=< Priority,
        Next is Before + 1,
        count_heap_trees(Subtrees, Priority, Next, Counted),
        count_heap_trees(Others, Above, Counted, Count)
    ).

heap_size(heap(_, Size), Size).

add_to_heap(Heap, Priority, Key, Larger) :- merge_heaps(Heap, heap(t(Key, Priority, []), 1), Larger).

merge_heaps(heap(Left, LeftSize), heap(Right, RightSize), heap(Tree, Size)) :-
    link_heaps(Left, Right, Tree),
    Size is LeftSize + RightSize.

link_heaps(Left, Right, Tree) :-
    (   Left = t(LeftKey, LeftPriority, LeftTrees), Right = t(RightKey, RightPriority, RightTrees)
    ->  (   LeftPriority @< RightPriority -> Tree = t(LeftKey, LeftPriority, [Right|LeftTrees])
        ;   Tree = t(RightKey, RightPriority, [Left|RightTrees])
        )
    ;   Left == nil -> Tree = Right
    ;   Tree = Left
    ).

get_from_heap(heap(t(Key, Priority, Subtrees), Size), Priority, Key, heap(Tree, Smaller)) :-
    link_in_pairs(Subtrees, Tree),
    Smaller is Size - 1.

link_in_pairs(Trees, Tree) :-
    (   Trees = [First, Second|Rest]
    ->  link_heaps(First, Second, Pair),
        link_in_pairs(Rest, Others),
        link_heaps(Pair, Others, Tree)
    ;   Trees = [Only] -> Tree = Only
    ;   Tree = nil
    ).

delete_from_heap(Heap, Priority, Key, Smaller) :-
    get_from_heap(Heap, FirstPriority, FirstKey, Rest),
    (   FirstPriority-FirstKey = Priority-Key -> Smaller = Rest
    ;   delete_from_heap(Rest, Priority, Key, Without),
        add_to_heap(Without, FirstPriority, FirstKey, Smaller)
    ).

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

min_of_heap(Heap, Priority, Key, NextPriority, NextKey) :-
    get_from_heap(Heap, Priority, Key, Rest),
    min_of_heap(Rest, NextPriority, NextKey).

list_to_heap(Pairs, Heap) :- foldl(add_pair_to_heap, Pairs, heap(nil, 0), Heap).

add_pair_to_heap(Priority-Key, Heap, Larger) :- add_to_heap(Heap, Priority, Key, Larger).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|More],
        heap_to_list(Rest, More)
    ;   Pairs = []
    ).
