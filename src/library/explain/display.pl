% Explaining a query, for server/worker/proof.c. Its goal runs once, in the interpreter. For each answer, the steps
% that it took are then made into a tree, and the proofs of tables' answers are sought as the tree reaches them.
%
% A node is node(Goal, Constraints, Place, Marks, Children, IsTruncated). Marks are further members for its JSON.
% A view is view(Search, Shown, Counter, Fuel, TurnsMax), where Shown maps each goal that has been shown to
% shown(Id, Turns, Label, Place, HasChildren). The last is unbound while its children are being shown.
%
% A turn is a step below which a goal may rightly come round again: a negation, an aggregate or a failure.
:- module('$explain_display', []).

% There is no use in more steps than a page can hold.
explanation_limits(limits(Depth, PageBytes), Levels, Fuel, TurnsMax) :-
    ( Depth == default -> Levels = 1000, TurnsMax = 4 ; Levels = Depth, TurnsMax = Depth ),
    Fuel is max(100000, min(100 * Levels, PageBytes // 100)).

%!  '$run_to_explain'(+Goal, +Limits, -Outcome) is multi.
%   Outcome is proved(Steps) for each solution, or false if there is none.
'$run_to_explain'(Goal, Limits, Outcome) :-
    explanation_limits(Limits, Levels, Fuel, _),
    Room is Levels + 1,
    (   prove_call(Goal, user, run(Room, none, fuel(Fuel), none), [], Steps) *-> Outcome = proved(Steps)
    ;   Outcome = false
    ).

%!  '$explanation'(+Outcome, +Goal, +Limits, -Shown) is det.
%   Shown is the node of a proof, or a list of nodes for the failures.
'$explanation'(proved(Steps), Goal, Limits, Node) :-
    view_new(Limits, Levels, View),
    (   Steps = [Step], \+ is_control_goal(Goal) -> true
    ;   '$answer_truth'(Truth),
        Step = step(query, Goal, [], Truth, _, Steps)
    ),
    term_variables(Goal, Variables),
    annotated(Step-Variables, Plain-Copies),
    '$set_constraints_aside',
    shown_step(Plain, Levels, 0, View, Node),
    Copies = Variables.
'$explanation'(false, Goal, Limits, Nodes) :-
    view_new(Limits, Levels, View),
    View = view(search(_, Fuel, _, _), _, _, _, _),
    query_attempts(Goal, Fuel, Steps),
    '$set_constraints_aside',
    shown_steps(Steps, Levels, 0, View, Nodes, _).

view_new(Limits, Levels, view(Search, Shown, counter(0), fuel(Fuel), TurnsMax)) :-
    explanation_limits(Limits, Levels, Fuel, TurnsMax),
    search_new(Fuel, Search),
    ht_new(Shown).

shown_steps([], _, _, _, [], _).
shown_steps([Step|Steps], Room, Turns, View, Nodes, IsTruncated) :-
    (   arg(4, View, Fuel), spend_fuel(Fuel, 1)
    ->  Nodes = [Node|More],
        ( Step = brief(Brief) -> shown_step(Brief, 0, Turns, View, Node) ; shown_step(Step, Room, Turns, View, Node) ),
        shown_steps(Steps, Room, Turns, View, More, IsTruncated)
    ;   Nodes = [], IsTruncated = true
    ).

shown_step(Step, Room, Turns, View, Node) :-
    Node = node(Goal, Constraints, Place, [kind-Label, truth-Truth|Marks], Children, IsTruncated),
    Content = content(Label, Place, More, _, IsTruncated),
    At = at(Room, Turns, View),
    arg(4, Step, Truth),
    arg(2, View, Shown),
    step_as_shown(Step, Goal, Constraints, IsAbridged),
    (   IsAbridged == true -> Marks = [abridged|More], shown_content(Step, At, Content, Children)
    ;   sharing_key(Step, Constraints, Key)
    ->  variant_slot(Shown, Key, Slot),
        (   arg(1, Slot, Earlier), refer_to(Earlier, Turns, View, Label, Place, Marks) -> Children = []
        ;   setarg(1, Slot, shown(Id, Turns, Label, Place, HasChildren)),
            Marks = [id-Id|More],
            shown_content(Step, At, Content, Children),
            ( Children == [] -> HasChildren = false ; HasChildren = true )
        )
    ;   Marks = More,
        shown_content(Step, At, Content, Children)
    ).

shown_content(Step, At, Content, Children) :-
    arg(1, Step, Kind),
    step_content(Kind, Step, At, Content),
    Content = content(Label, _, _, Below, IsTruncated),
    At = at(Room, Turns, View),
    (   Below == [] -> Children = []
    ;   Room =:= 0 -> Children = [], IsTruncated = true
    ;   Inner is Room - 1,
        ( memberchk(Label, [negation, aggregate, failed]) -> Next is Turns + 1 ; Next = Turns ),
        shown_steps(Below, Inner, Next, View, Children, IsTruncated)
    ).

% Steps without a key are never shared.
sharing_key(step(Kind, Goal, _, Truth, _, _), Constraints, key(Goal, Constraints, Truth, Name)) :-
    ( Kind == goal -> Name = rule ; functor(Kind, Name, _) ),
    memberchk(Name, [rule, answer, gathered, failed]).

refer_to(shown(Id, Earlier, Label, Place, HasChildren), Turns, View, Label, Place, [see-Id|Marks]) :-
    ( var(HasChildren) -> Earlier < Turns, Marks = [cycle] ; HasChildren == true, Marks = [] ),
    ( var(Id) -> arg(3, View, Counter), add_to_count(Counter, 1, Id) ; true ).

% The goal and its constraints.

step_as_shown(step(Kind, Called, _, _, Pending, _), Goal, Constraints, IsAbridged) :-
    ( Kind = tested(_, Copy), Copy \=@= Called -> Whole = Copy ; Whole = Called ),
    (   Whole = Module:Plain, memberchk(Module, [user, system]) -> Named = Plain
    ;   '$goal_seen_from'(user, Whole, Named)
    ),
    or_none(Pending, All),
    (   is_shown_whole(Named-All) -> Goal = Named, Constraints = All, IsAbridged = false
    ;   abridged_goal(Named, Goal),
        at_most(20, All, Some, _),
        maplist(abridged_goal, Some, Constraints),
        IsAbridged = true
    ).

% Otherwise a recursion down a long list would show the rest of it at every step.
is_shown_whole(Term) :- '$size_at_most'(Term, 1000).

abridged_goal(Goal, Abridged) :-
    ( Goal = Module:Plain -> Abridged = Module:Cut ; Plain = Goal, Abridged = Cut ),
    size_abstract_term(20, Plain, Cut).
