% A breadth-first search of a timed automaton whose edges are read as its places are reached.
%
% A zone is dropped if another of its place can do all that it can. That depends on the place's limits: the largest
% constants that its clocks can yet be compared with. Those show only as the search goes on, so they rise, and are
% passed back along the edges (after Herbreteau, Kini, Srivathsan and Walukiewicz). When the limits rise under which
% zones were compared, the edges into that place are followed again. Zones are never widened, so the search meets
% only places that can be reached.
%
% These terms are changed in place, and lead to each other:
%
%   search(Reader, Target, Zones, Spots, Positions, Revised)
%       Target is none or as in model_check.pl. Zones is any; or shortest, if a zone gives way only to one that is no
%       deeper; or ignored, if every edge is followed once. Spots is a hash table by place. Revised is true once
%       edges have had to be followed again.
%   spot(Source, Exits, Cases, Entries, Limits, Nodes, Compared)
%       Source is start or at(Place). Exits and Entries are lists of Edge-Spot; Exits is unread at first. Cases are
%       the edges of the target's goal. Compared says whether zones have been compared under these limits.
%   node(Zone, Depth, Parent, Spot)
%       Zone is [] once another covers it. Depth and Parent are kept only for a shortest path.
%
% The queue has nodes and again(Spot), and its open end is passed along as in a grammar.
:- module(model_check_automaton_search, []).

% A search that ignores the clocks may never end where the model does.
unguarded_places_limit(20000).

new_search(Reader, Target, search(Reader, Target, any, Spots, [], false)) :- ht_new(Spots).

%!  searched_node(+Search, +Zones, -Node) is nondet.
%   Starts from the initial states, with all that Search has learned of edges and limits. After the last node it
%   gives `finished`.
searched_node(Search, Zones, Node) :-
    setarg(3, Search, Zones),
    setarg(6, Search, false),
    search_spots(Search, Spots),
    maplist(clear_spot, Spots),
    source_spot(Search, start, Start),
    '$zone_start'(apart, 0, [], Zone),
    enter_spot(Start, Zone, none, Search, Queue, End),
    queued_node(Queue, End, Search, Node).

search_spots(search(_, _, _, Table, _, _), Spots) :-
    hashtable_pairs(Table, Pairs),
    pairs_values(Pairs, Spots).

clear_spot(Spot) :-
    setarg(6, Spot, []),
    setarg(7, Spot, false).

source_spot(search(_, _, _, Spots, _, _), Source, Spot) :-
    (   ht_get(Spots, Source, Known) -> Spot = Known
    ;   Spot = spot(Source, unread, [], [], [], [], false),
        ht_put(Spots, Source, Spot)
    ).

queued_node(Queue, End, Search, Node) :-
    (   var(Queue) -> Node = finished
    ;   Queue = [Node|_], Node = node(Zone, _, _, spot(at(_), _, _, _, _, _, _)), Zone \== []
    ;   Queue = [Task|Later],
        carry_out_task(Task, Search, End, NewEnd),
        queued_node(Later, NewEnd, Search, Node)
    ).

carry_out_task(node(Zone, Depth, Parent, Spot), Search, End0, End) :-
    arg(2, Spot, Exits),
    ( Zone == [] -> End = End0 ; follow_exits(Exits, node(Zone, Depth, Parent, Spot), Search, End0, End) ).
carry_out_task(again(Spot), Search, End0, End) :-
    arg(4, Spot, Entries),
    foldl(follow_entry(Search, Spot), Entries, End0, End).

follow_entry(Search, Spot, Edge-Source, End0, End) :-
    arg(6, Source, Nodes),
    foldl(follow_edge(Search, Edge, Spot), Nodes, End0, End).

follow_exits([], _, _, End, End).
follow_exits([Edge-Spot|Exits], Node, Search, End0, End) :-
    follow_edge(Search, Edge, Spot, Node, End0, End1),
    follow_exits(Exits, Node, Search, End1, End).

follow_edge(Search, Edge, Spot, Node, End0, End) :-
    arg(1, Node, Zone),
    (   arg(3, Search, ignored)
    ->  ( arg(6, Spot, []) -> enter_spot(Spot, Zone, Node, Search, End0, End) ; End = End0 )
    ;   Zone \== [], '$edge_image'(Edge, Zone, Next) -> enter_spot(Spot, Next, Node, Search, End0, End)
    ;   End = End0
    ).

enter_spot(Spot, Zone, Parent, Search, End0, End) :-
    ( arg(2, Spot, unread) -> read_spot(Spot, Search, End0, End1) ; End1 = End0 ),
    (   arg(3, Search, shortest), Parent = node(_, Before, _, _)
    ->  Depth is Before + 1,
        Node = node(Zone, Depth, Parent, Spot)
    ;   Node = node(Zone, 0, none, Spot)
    ),
    Spot = spot(_, _, _, _, Limits, Nodes, _),
    ( Nodes == [] -> true ; setarg(7, Spot, true) ),
    (   '$keep_zone'(Node, Limits, Nodes, Kept) -> setarg(6, Spot, Kept), End1 = [Node|End] ; End = End1 ).

read_spot(Spot, Search, End0, End) :-
    Search = search(Reader, Target, _, _, Positions, _),
    arg(1, Spot, Source),
    place_moves(Reader, Source, Positions, Moves),
    add_exits(Moves, Spot, Search, Exits, End0, End1),
    setarg(2, Spot, Exits),
    (   Source = at(Place), Target \== none
    ->  target_cases(Target, Reader, Place, Exits, Sides, Cases),
        setarg(3, Spot, Cases),
        foldl(raise_limits(Search, Sides, [], Spot), Cases, End1, End)
    ;   End = End1
    ).

add_exits([], _, _, [], End, End).
add_exits([move(Edge, Place, New)|Moves], Spot, Search, [Edge-Next|Exits], End0, End) :-
    ( New == [] -> true ; arg(5, Search, Known), union(New, Known, All), setarg(5, Search, All) ),
    source_spot(Search, at(Place), Next),
    Next = spot(_, _, _, Entries, After, _, _),
    setarg(4, Next, [Edge-Spot|Entries]),
    raise_limits(Search, apart, After, Spot, Edge, End0, End1),
    add_exits(Moves, Spot, Search, Exits, End1, End).

% Where the target is to fail a test, a point that passes more tests is no better, so both sides count.
target_cases(inside(Goal), reader(_, _, Parameters, Unit), Place, _, apart, Cases) :-
    place_cases(Goal, Parameters, Unit, Place, Cases).
target_cases(outside(Goal), reader(_, _, Parameters, Unit), Place, _, joined, Cases) :-
    place_cases(Goal, Parameters, Unit, Place, Cases).
target_cases(stuck(_), _, _, Exits, joined, Cases) :-
    pairs_keys(Exits, Cases).

raise_limits(Search, Sides, After, Spot, Edge, End0, End) :-
    Spot = spot(_, _, _, Entries, Known, _, Compared),
    ( '$edge_needs'(Edge, Sides, After, Known, Found) -> Limits = Found ; throw('$ceiling_too_low') ),
    (   Limits == same -> End = End0
    ;   setarg(5, Spot, Limits),
        (   Compared == true -> setarg(7, Spot, false), setarg(6, Search, true), End0 = [again(Spot)|End1]
        ;   End1 = End0
        ),
        raise_sources(Entries, Spot, Search, End1, End)
    ).

raise_sources([], _, _, End, End).
raise_sources([Edge-Source|Entries], Spot, Search, End0, End) :-
    arg(5, Spot, After),
    raise_limits(Search, apart, After, Source, Edge, End0, End1),
    raise_sources(Entries, Spot, Search, End1, End).

node_place(node(_, _, _, spot(at(Place), _, _, _, _, _, _)), Place).

node_meets(Target, node(Zone, _, _, Spot)) :-
    arg(3, Spot, Cases),
    (   Target = inside(_) -> member(Case, Cases), '$edge_domain'(Case, Zone, _)
    ;   convlist(case_domain(Zone), Cases, Parts),
        foldl(zone_outside, Parts, Zone, _)
    ).

case_domain(Zone, Case, Part) :- '$edge_domain'(Case, Zone, Part).

%!  shortest_route(+Search, +Zones, -Route) is det.
%   Route is the list of places on a shortest way to the target, or none. Following an edge again upsets the order
%   of depths, so the search is repeated until it has had no need to.
shortest_route(Search, Zones, Route) :-
    arg(2, Search, Target),
    once(( searched_node(Search, Zones, Node), ( Node == finished ; node_meets(Target, Node) ) )),
    (   Node == finished -> Route = none
    ;   Zones == shortest, arg(6, Search, false) -> places_up_to(Node, [], Route)
    ;   shortest_route(Search, shortest, Route)
    ).

places_up_to(Node, Later, Places) :-
    (   node_place(Node, Place) -> arg(3, Node, Parent), places_up_to(Parent, [Place|Later], Places)
    ;   Places = Later
    ).

%!  compared_sides(+Search, -Positions, -Table) is det.
%   Table is an association list with every place that can be reached if all tests pass. It says for each clock
%   there whether it can yet be compared from below, from above, from both sides or from neither.
compared_sides(Search, Positions, Table) :-
    arg(4, Search, Index),
    unguarded_places_limit(Limit),
    once(( searched_node(Search, ignored, Node), ( Node == finished ; ht_size(Index, Count), Count > Limit ) )),
    ( Node == finished -> true ; throw('$too_many_places') ),
    arg(5, Search, Positions),
    search_spots(Search, Spots),
    convlist(spot_sides, Spots, Pairs),
    list_to_assoc(Pairs, Table).

spot_sides(spot(at(Place), _, _, _, Limits, _, _), Place-Sides) :-
    '$place_state'(Place, _, Sides),
    ( Limits == [] -> maplist(=(neither), Sides) ; Limits =.. [_|Numbers], limit_sides(Numbers, Sides) ).

limit_sides([], []).
limit_sides([Lower, Upper|Limits], [Side|Sides]) :-
    (   Lower < 0 -> ( Upper < 0 -> Side = neither ; Side = above )
    ;   Upper < 0 -> Side = below
    ;   Side = both
    ),
    limit_sides(Limits, Sides).
