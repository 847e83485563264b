% Constraints as tables keep them: encoding them, posting them again, and comparing two sets.
%
% They are a list of parts Solver-Goals, in the order of constraints/solvers.pl, none of them empty. Their
% history, or [], is for the goals of the chr part. Where a table's hooks work on goals, they see one list,
% and the constraints are flat: all the goals, whatever their solver, are in the chr part.
:- module(table_constraints, []).

%!  encode_constraints(+Declaration, +Columns, -Constraints, -History) is semidet.
encode_constraints(Declaration, Columns, Constraints, History) :-
    '$declared_encoding'(Declaration, Encoding),
    '$declared_canonical_form'(Declaration, CanonicalForm),
    '$declared_compaction'(Declaration, Compaction),
    encode_chr(Encoding, Columns, Goals, Kept),
    (   CanonicalForm == none, atom(Compaction)
    ->  note_missed_rules(Encoding, Goals, Kept, History),
        labelled_part(chr, Goals, Last, []),
        other_solvers(Columns-Goals, Solvers),
        project_parts(Solvers, Columns-Goals, Constraints, Last)
    ;   flat_goals(Columns, Goals, Flat),
        canonical_goals(CanonicalForm, Columns, Flat, Canonical),
        history_among(Kept, Goals, Canonical, Fired),
        (   ( Canonical == Flat ; CanonicalForm == hook(sort) )
        ->  note_missed_rules(Encoding, Canonical, Fired, History)
        ;   History = Fired
        ),
        labelled_part(chr, Canonical, Constraints, [])
    ).

encode_chr(goal, Columns, Goals, []) :-
    '$chr_goals'(Columns, Goals).
encode_chr(suspension, Columns, Goals, History) :-
    '$chr_encode'(Columns, Goals, History).

note_missed_rules(goal, _, History, History).
note_missed_rules(suspension, Goals, Fired, History) :-
    chr_note_missed_rules(Goals, Fired, History).

labelled_part(Solver, Goals, Parts, Tail) :-
    (   Goals == [] -> Parts = Tail ; Parts = [Solver-Goals|Tail] ).

%!  other_solvers(+Term, -Solvers)
%   The solvers, but for chr, that may have constraints pending.
other_solvers(Term, Solvers) :-
    '$attribute_modules'(Term, Modules),
    solvers_of_modules(Modules, Solvers).

solvers_of_modules([], []).
solvers_of_modules([Module|Modules], Solvers) :-
    (   Modules == [] -> solver_of_module(Module, Solver), Solvers = [Solver]
    ;   maplist(solver_of_module, [Module|Modules], Present),
        '$attribute_solvers'(All),
        intersection(All, Present, Solvers)
    ).

solver_of_module(Module, Solver) :-
    (   '$solver_attribute'(Module, Owner) -> Solver = Owner ; Solver = attributes ).

project_parts([], _, Parts, Parts).
project_parts([Solver|Solvers], Term, Parts, Tail) :-
    '$project_solvers'([Solver|Solvers], answer, Term, Projections),
    labelled_parts([Solver|Solvers], Projections, Parts, Tail).

labelled_parts([], [], Parts, Parts).
labelled_parts([Solver|Solvers], [Goals|Projections], Parts, Tail) :-
    labelled_part(Solver, Goals, Parts, Rest),
    labelled_parts(Solvers, Projections, Rest, Tail).

%!  flat_goals(+Columns, +ChrGoals, -Goals) is semidet.
flat_goals(Columns, ChrGoals, Goals) :-
    other_solvers(Columns-ChrGoals, Solvers),
    (   Solvers == [] -> Goals = ChrGoals
    ;   '$project_solvers'(Solvers, show, Columns-ChrGoals, Projections),
        append([ChrGoals|Projections], All),
        '$chr_order'(Columns, All, Goals)
    ).

canonical_goals(none, _, Goals, Goals).
canonical_goals(hook(Hook), Columns, Goals, Canonical) :-
    (   Hook == sort -> distinct_goals(Columns, Goals, Canonical)
    ;   call_on_plain_goals(canonical_form, Hook, Columns, [Goals], Given)
    ->  '$chr_order'(Columns, Given, Canonical)
    ;   hook_error(canonical_form, Hook, 2, determinism_error(Hook, det, fail, property_declaration))
    ).

% Goals are in canonical order already, so all that sorting can do is to drop duplicates.
distinct_goals(Columns, Goals, Distinct) :-
    sort(Goals, Set),
    (   same_length(Set, Goals) -> Distinct = Goals ; '$chr_order'(Columns, Set, Distinct) ).

%!  call_on_plain_goals(+Option, +Hook, +Context, +Inputs, -Goals) is semidet.
%   Calls a hook on a copy without attributes, so that nothing it does wakes a solver.
call_on_plain_goals(Option, Hook, Context, Inputs, Goals) :-
    term_variables(Context-Inputs, Live),
    copy_term_nat(Live-Inputs, Variables-Plain),
    call_goals_hook(Option, Hook, Plain, Goals),
    Variables = Live.

require_goals(Option, Hook, Arguments, Goals) :-
    (   is_list(Goals), maplist(callable, Goals) -> true
    ;   length(Arguments, Extra),
        hook_error(Option, Hook, Extra, type_error(list(callable), Goals))
    ).

% A hook sees goals as its own module would write them.
call_goals_hook(Option, Hook, Inputs, Goals) :-
    (   '$has_modules'
    ->  strip_module(Hook, Module, _),
        (   Option == call_abstraction -> Inputs = [Arguments|Lists], Seen = [Arguments|SeenLists]
        ;   Lists = Inputs, Seen = SeenLists
        ),
        maplist(maplist('$goal_seen_from'(Module)), Lists, SeenLists),
        call_for_goals(Option, Hook, Seen, Given),
        maplist(hook_output(Module), Given, Goals)
    ;   call_for_goals(Option, Hook, Inputs, Goals)
    ).

hook_output(Module, Given, Goal) :- '$home_goal'(Module:Given, Goal).

call_for_goals(Option, Hook, Inputs, Goals) :-
    append(Inputs, [Goals], Arguments),
    call_hook(Option, Hook, Arguments), !,
    require_goals(Option, Hook, Arguments, Goals).

call_hook(Option, Hook, Arguments) :-
    catch(apply_hook(Arguments, Hook), error(Formal, _),
          ( length(Arguments, Extra), hook_error(Option, Hook, Extra, Formal) )).

apply_hook([A], Hook) :- !, call(Hook, A).
apply_hook([A, B], Hook) :- !, call(Hook, A, B).
apply_hook([A, B, C], Hook) :- call(Hook, A, B, C).

hook_error(Option, Hook, Extra, Formal) :-
    hook_indicator(Hook, Extra, Indicator),
    strip_module(Indicator, _, Name/Arity),
    atomic_list_concat(['in the ', Option, ' hook ', Name, /, Arity], Message),
    throw(error(Formal, context(Indicator, Message))).

hook_indicator(Hook, Extra, Indicator) :-
    strip_module(Hook, Module, Plain),
    functor(Plain, Name, Given),
    Arity is Given + Extra,
    in_module(Module, Name/Arity, Indicator).

history_among(History, Goals, Others, Kept) :-
    (   ( History == [] ; Others == Goals ) -> Kept = History
    ;   '$chr_keep_history'(Goals, History, Others, Kept) -> true
    ;   Kept = []
    ).

%!  '$post_constraints'(+Constraints, +History)
'$post_constraints'([], _).
'$post_constraints'([Solver-Goals|Parts], History) :-
    apply_part(Solver, Goals, History),
    '$post_constraints'(Parts, History).

%!  '$merge_row'(+Constraints, +History, +Variables, +Serial)
%   The same as the last goal of a tabled clause. See table/merge.c.
'$merge_row'(Constraints, History, Variables, Serial) :-
    '$post_constraints'(Constraints, History),
    '$merge_succeeded'(Variables, Serial).
'$merge_row'(_, _, _, Serial) :-
    '$merge_exhausted'(Serial).

apply_part(Solver, Goals, History) :-
    (   Solver == chr, History \== [] -> '$chr_restore'(Goals, History)
    ;   Solver \== chr, Solver \== attributes -> call_library_goals(Goals)
    ;   '$chr_post'(Goals)
    ).

call_library_goals([]).
call_library_goals([Goal|Goals]) :- call(system:Goal), call_library_goals(Goals).

%!  constraints_entail(+Declaration, +Strong, +Weak) is semidet.
%   Each is stated(Columns, Constraints, History), on variables of its own without attributes. Binds them.
constraints_entail(Declaration, stated(Columns, Constraints, History), stated(General, Other, OtherHistory)) :-
    parts_are_independent(Other, General),
    subsumes_term(General, Columns),
    General = Columns,
    term_variables(Columns, Variables),
    parts_entailed(Other, Constraints, Variables, Merged),
    (   Merged == [] -> true
    ;   part_goals(Constraints, chr, Goals),
        merging_changes_nothing(Declaration, Columns, Goals-History, Merged-OtherHistory)
    ).

% Solvers are asked one at a time, which is sound only if they share no local variable.
parts_are_independent(Parts, Columns) :-
    (   '$match'(Parts, [_, _|_])
    ->  term_variables(Columns, Known),
        length(Known, Visible),
        foldl(count_locals(Known, Visible), Parts, 0, Apart),
        count_locals(Known, Visible, Parts, 0, Apart)
    ;   true
    ).

count_locals(Known, Visible, Term, Before, After) :-
    term_variables(Known-Term, Variables),
    length(Variables, Count),
    After is Before + Count - Visible.

parts_entailed([], _, _, []).
parts_entailed([Solver-Others|Parts], Constraints, Variables, Merged) :-
    (   Solver == chr -> Merged = Others
    ;   part_goals(Constraints, Solver, Goals),
        '$solver_entails'(Solver, Variables, Goals, Others)
    ->  parts_entailed(Parts, Constraints, Variables, Merged)
    ).

part_goals([], _, []).
part_goals([Named-Part|Parts], Solver, Goals) :-
    (   Named == Solver -> Goals = Part ; part_goals(Parts, Solver, Goals) ).

% The paper's test: A entails B if their conjunction is A.
merging_changes_nothing(Declaration, Columns, Goals-History, Others-OtherHistory) :-
    labelled_part(chr, Goals, Constraints, []),
    copy_term(Columns-Constraints, Before),
    '$set_constraints_aside',
    '$declared_compaction'(Declaration, Compaction),
    catch(merge_parts(Compaction, Goals-History, Others-OtherHistory), Ball, merging_raised(Ball)),
    encode_constraints(Declaration, Columns, Both, _),
    Columns-Both =@= Before.

% Nobody has said that the rules of a plain table are logical: cost(5) and cost(0) may add up to cost(5).
merge_parts(Compaction, Goals-History, Others-OtherHistory) :-
    (   Compaction == constrained -> chr_merge_without_replacing(Goals, History, Others, OtherHistory)
    ;   apply_part(chr, Goals, History),
        apply_part(chr, Others, OtherHistory)
    ).

% The program never asked for this conjunction, so what its rules raise shows nothing. A limit still stops it.
merging_raised(Ball) :-
    ( Ball = '$abandoned'(_) ; subsumes_term(error(resource_error(_), _), Ball) ),
    throw(Ball).
