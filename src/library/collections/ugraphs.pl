% Directed graphs as ordered lists of Vertex-Neighbours, where Neighbours is an ordered set.
:- module(ugraphs,
          [ vertices_edges_to_ugraph/3, vertices/2, edges/2, neighbours/3, neighbors/3, add_vertices/3,
            del_vertices/3, add_edges/3, del_edges/3, transpose_ugraph/2, ugraph_union/3, compose/3,
            complement/2, reachable/3, transitive_closure/2, top_sort/2, top_sort/3, ugraph_layers/2,
            connect_ugraph/3
          ]).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    ord_union([Vertices, Sources, Targets], All),
    attach_edges(All, Sorted, Graph).

attach_edges([], _, []).
attach_edges([Vertex|Vertices], Edges, [Vertex-Neighbours|Graph]) :-
    values_of_key(Edges, Vertex, Neighbours, Rest),
    attach_edges(Vertices, Rest, Graph).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges([], []).
edges([Vertex-Neighbours|Graph], Edges) :-
    foldl(edge_from(Vertex), Neighbours, Edges, More),
    edges(Graph, More).

edge_from(Source, Target, [Source-Target|Edges], Edges).

neighbours(Vertex, [Key-Found|Graph], Neighbours) :-
    ( Key == Vertex -> Neighbours = Found ; neighbours(Vertex, Graph, Neighbours) ).

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

add_vertices(Graph, Vertices, Larger) :-
    vertices_edges_to_ugraph(Vertices, [], Added),
    ugraph_union(Graph, Added, Larger).

add_edges(Graph, Edges, Larger) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph, Added, Larger).

ugraph_union(Graph, Other, Union) :-
    append(Graph, Other, Both),
    keysort(Both, Sorted),
    unite_entries(Sorted, Union).

unite_entries([], []).
unite_entries([Vertex-Some|Entries], [Vertex-Neighbours|Union]) :-
    values_of_key(Entries, Vertex, Others, Rest),
    ( Others == [] -> sort(Some, Neighbours) ; ord_union([Some|Others], Neighbours) ),
    unite_entries(Rest, Union).

del_vertices(Graph, Vertices, Smaller) :-
    sort(Vertices, Unwanted),
    convlist(entry_without(Unwanted), Graph, Smaller).

entry_without(Unwanted, Vertex-Neighbours, Vertex-Kept) :-
    \+ ord_memberchk(Vertex, Unwanted),
    ord_subtract(Neighbours, Unwanted, Kept).

del_edges(Graph, Edges, Smaller) :-
    edges(Graph, All),
    sort(Edges, Unwanted),
    ord_subtract(All, Unwanted, Kept),
    vertices(Graph, Vertices),
    attach_edges(Vertices, Kept, Smaller).

transpose_ugraph(Graph, Transposed) :-
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    vertices(Graph, Vertices),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

compose(First, Second, Composed) :-
    vertices(Second, Vertices),
    add_vertices(First, Vertices, Whole),
    ord_list_to_assoc(Second, Index),
    maplist(second_steps(Index), Whole, Composed).

second_steps(Index, Vertex-Neighbours, Vertex-Reached) :-
    convlist(avl_find(Index), Neighbours, Sets),
    ord_union(Sets, Reached).

complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(missing_neighbours(Vertices), Graph, Complement).

missing_neighbours(Vertices, Vertex-Neighbours, Vertex-Missing) :-
    ord_add_element(Neighbours, Vertex, Excluded),
    ord_subtract(Vertices, Excluded, Missing).

reachable(Vertex, Graph, Reached) :-
    ord_list_to_assoc(Graph, Index),
    reached_from([Vertex], Index, t, Reached).

reached_from([], _, Seen, Reached) :- assoc_to_keys(Seen, Reached).
reached_from([Vertex|Waiting], Index, Seen, Reached) :-
    (   avl_find(Seen, Vertex, _) -> reached_from(Waiting, Index, Seen, Reached)
    ;   avl_find(Index, Vertex, Neighbours),
        put_assoc(Vertex, Seen, true, More),
        append(Neighbours, Waiting, Next),
        reached_from(Next, Index, More, Reached)
    ).

transitive_closure(Graph, Closure) :-
    ord_list_to_assoc(Graph, Index),
    maplist(all_steps(Index), Graph, Closure).

all_steps(Index, Vertex-Neighbours, Vertex-Reached) :- reached_from(Neighbours, Index, t, Reached).

top_sort(Graph, Sorted) :- top_sort(Graph, Sorted, []).

top_sort(Graph, Sorted, Tail) :-
    source_nodes(Graph, Index, Sources),
    peel_nodes(Sources, Index, Sorted, Tail),
    map_assoc(has_no_incoming, Index).

peel_nodes([], _, Tail, Tail).
peel_nodes([Node|Waiting], Index, [Vertex|Sorted], Tail) :-
    release_node(Index, Node, Vertex, Waiting, Next),
    peel_nodes(Next, Index, Sorted, Tail).

ugraph_layers(Graph, Layers) :-
    source_nodes(Graph, Index, Sources),
    peel_layers(Sources, Index, Layers),
    map_assoc(has_no_incoming, Index).

peel_layers([], _, []).
peel_layers([Node|Nodes], Index, [Layer|Layers]) :-
    foldl(release_node(Index), [Node|Nodes], Layer, [], Freed),
    reverse(Freed, Next),
    peel_layers(Next, Index, Layers).

% Each vertex has node(Vertex, Incoming, Neighbours), and is free to go when Incoming has dropped to 0.
source_nodes(Graph, Index, Sources) :-
    transpose_ugraph(Graph, Transposed),
    maplist(counted_node, Graph, Transposed, Entries),
    ord_list_to_assoc(Entries, Index),
    pairs_values(Entries, Nodes),
    include(has_no_incoming, Nodes, Sources).

counted_node(Vertex-Neighbours, _-Predecessors, Vertex-node(Vertex, Incoming, Neighbours)) :-
    length(Predecessors, Incoming).

has_no_incoming(node(_, 0, _)).

release_node(Index, node(Vertex, _, Neighbours), Vertex, Free0, Free) :-
    foldl(drop_incoming(Index), Neighbours, Free0, Free).

drop_incoming(Index, Vertex, Free0, Free) :-
    avl_find(Index, Vertex, Node),
    arg(2, Node, Before),
    After is Before - 1,
    setarg(2, Node, After),
    ( After =:= 0 -> Free = [Node|Free0] ; Free = Free0 ).

% Start comes before every vertex in the standard order.
connect_ugraph([], 0, []).
connect_ugraph([First-Neighbours|Graph], Start, [Start-Vertices, First-Neighbours|Graph]) :-
    vertices([First-Neighbours|Graph], Vertices),
    ( number(First) -> Start is First - 1 ; Start = -1 ).
