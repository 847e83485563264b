% CTL, by labelling: each subformula becomes an array of true and false, with one argument for each state.
%
% Every operator takes time linear in the graph. Paths are infinite: a deadlock state steps to itself.
:- module(model_check_ctl, []).

ctl_evaluated(Model, Formula, Graph, Labelled) :-
    ctl_core(Formula, Core),
    explored_plain_model(Model, Initial, Step),
    numbered_states(Initial, Step, States),
    findall(Numbers, plain_successors(Initial, Step, _, Numbers), Lists),
    successor_graph(States, Lists, Graph),
    ctl_labelled(Graph, Core, Labelled).

ctl_truths(Graph, Formula, Truths) :-
    ctl_core(Formula, Core),
    ctl_labelled(Graph, Core, Truths-_).

%!  ctl_core(+Formula, -Core) is det.
%   Core is core(Node, Operands, Places), where Node is a primitive with a place for each labelled operand.
ctl_core(Formula, Core) :-
    must_be(callable, Formula),
    (   ctl_abbreviation(Formula, Meaning) -> ctl_core(Meaning, Core)
    ;   ctl_primitive(Formula, Node, Operands, Places)
    ->  maplist(ctl_core, Operands, Cores),
        Core = core(Node, Cores, Places)
    ;   ( Formula = (_ -> _) ; Formula = (\+ _) )
    ->  throw(error(domain_error(temporal_formula, Formula), context(_, 'write implies(F, G) and not(F)')))
    ;   Core = core(state(Formula), [], [])
    ).

ctl_abbreviation(false, not(true)).
ctl_abbreviation(or(F, G), not(and(not(F), not(G)))).
ctl_abbreviation(implies(F, G), not(and(F, not(G)))).
ctl_abbreviation(ax(F), not(ex(not(F)))).
ctl_abbreviation(ef(F), eu(true, F)).
ctl_abbreviation(af(F), au(true, F)).
ctl_abbreviation(eg(F), not(af(not(F)))).
ctl_abbreviation(ag(F), not(ef(not(F)))).

ctl_primitive(true, true, [], []).
ctl_primitive(deadlock, deadlock, [], []).
ctl_primitive(state(Goal), state(Goal), [], []).
ctl_primitive(not(F), not(A), [F], [A]).
ctl_primitive(and(F, G), and(A, B), [F, G], [A, B]).
ctl_primitive(ex(F), ex(A), [F], [A]).
ctl_primitive(eu(F, G), until(some, A, B), [F, G], [A, B]).
ctl_primitive(au(F, G), until(all, A, B), [F, G], [A, B]).

% graph(States, Successors, Predecessors): three arrays, the last two of lists of numbers.
successor_graph(States, Lists, graph(States, Successors, Predecessors)) :-
    compound_name_arguments(Successors, array, Lists),
    functor(States, _, Count),
    filled_array(Count, [], Predecessors),
    ctl_reverse_edges(Lists, 1, Predecessors).

ctl_reverse_edges([], _, _).
ctl_reverse_edges([Targets|Lists], Source, Predecessors) :-
    ctl_add_predecessor(Targets, Source, Predecessors),
    Next is Source + 1,
    ctl_reverse_edges(Lists, Next, Predecessors).

ctl_add_predecessor([], _, _).
ctl_add_predecessor([Target|Targets], Source, Predecessors) :-
    push_argument(Target, Predecessors, Source),
    ctl_add_predecessor(Targets, Source, Predecessors).

%!  ctl_labelled(+Graph, +Core, -Labelled) is det.
%   Labelled is Truths-Node, and the operands of Node are labelled likewise.
ctl_labelled(Graph, core(Node, Cores, Places), Truths-Node) :-
    maplist(ctl_labelled(Graph), Cores, Places),
    (   Node = until(Paths, Meanwhile-_, Goals-_) -> ctl_until(Paths, Meanwhile, Goals, Graph, Truths)
    ;   ctl_label(Node, Graph, Truths)
    ).

ctl_until(Paths, Meanwhile, Goals, Graph, Truths) :-
    duplicate_term(Goals, Truths),
    Graph = graph(_, Successors, Predecessors),
    findall(Count, ( arg(_, Successors, Numbers), ctl_needed(Paths, Numbers, Count) ), Counts),
    compound_name_arguments(Needed, array, Counts),
    findall(Number, arg(Number, Truths, true), Seeds),
    ctl_spread(Seeds, until(Predecessors, Meanwhile, Needed, Truths)).

ctl_label(Test, Graph, Truths) :-
    Graph = graph(States, _, _),
    functor(States, _, Count),
    findall(Truth,
            ( between(1, Count, Number), ( ctl_test(Test, Graph, Number) -> Truth = true ; Truth = false ) ),
            List),
    compound_name_arguments(Truths, array, List).

ctl_test(true, _, _).
ctl_test(deadlock, graph(_, Successors, _), Number) :-
    arg(Number, Successors, []).
ctl_test(state(Goal), graph(States, _, _), Number) :-
    arg(Number, States, State),
    first_sure(possibly(call(Goal, State), Doubt), Doubt).
ctl_test(not(Truths-_), _, Number) :-
    arg(Number, Truths, false).
ctl_test(and(Left-_, Right-_), _, Number) :-
    arg(Number, Left, true),
    arg(Number, Right, true).
ctl_test(ex(Truths-_), graph(_, Successors, _), Number) :-
    arg(Number, Successors, Numbers),
    (   Numbers == [] -> Next = Number ; member(Next, Numbers) ),
    arg(Next, Truths, true).

% How many of a state's successors must satisfy an until before the state does.
ctl_needed(some, _, 1).
ctl_needed(all, Successors, Count) :- length(Successors, Count).

% The least fixpoint, backwards from the states that have just become true. That never reaches a deadlock
% state, which so stays as it started, as it would with a loop on it.
ctl_spread([], _).
ctl_spread([Number|Numbers], Until) :-
    Until = until(Predecessors, _, _, _),
    arg(Number, Predecessors, Sources),
    ctl_count_down(Sources, Until, Numbers, Pending),
    ctl_spread(Pending, Until).

ctl_count_down([], _, Pending, Pending).
ctl_count_down([Source|Sources], Until, Pending0, Pending) :-
    Until = until(_, Meanwhile, Needed, Truths),
    (   arg(Source, Truths, false), arg(Source, Meanwhile, true)
    ->  arg(Source, Needed, Count),
        Left is Count - 1,
        setarg(Source, Needed, Left),
        (   Left =:= 0 -> setarg(Source, Truths, true), Pending1 = [Source|Pending0] ; Pending1 = Pending0 )
    ;   Pending1 = Pending0
    ),
    ctl_count_down(Sources, Until, Pending1, Pending).
