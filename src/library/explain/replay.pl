% Running a complete table's clauses again. They run on the table's own call, as they did when it was computed, so
% they cut and test as they did then, and call the same tables.
%
% A derivation is derivation(Step, Constraints, History), on variables without attributes. Its constraints are
% encoded as those of an answer are.
:- module('$explain_replay', []).

%!  replay_table(+Table, +Run, -Step) is nondet.
%   Binds the table's columns. A table that only filters a more general one gives the answers of that.
replay_table(table(Owner, Call, _, Key, _), Run, Step) :-
    exclude(is_bookkeeping, Key, Constraints),
    '$post_constraints'(Constraints, []),
    (   memberchk(source-[Reading], Key)
    ->  read_answer(Owner:Call, system:Reading, Run, user:true, Step)
    ;   prove_clause(Owner, Call, Run, Step)
    ).

is_bookkeeping(Solver-_) :- ( Solver == watch -> true ; Solver == source ).

%!  replayed(:Goal) is nondet.
%   A replay may try what the first evaluation had no need of. If that raises, it is no derivation.
:- meta_predicate replayed(0).
replayed(Goal) :- catch(Goal, Ball, ( subsumes_term(error(resource_error(_), _), Ball), throw(Ball) )).

%!  replay_all(+Table, ?Template, :Goal, -Results) is det.
%   As findall/3. What a tainted table's clauses assert must not be there for the next replay to find.
:- meta_predicate replay_all(+, ?, 0, -).
replay_all(Table, Template, Goal, Results) :-
    ( '$is_tainted'(Table) -> snapshot(findall(Template, Goal, Results)) ; findall(Template, Goal, Results) ).

%!  derived_answer(+Table, +Step, -Answer) is semidet.
%   The answer that the table would make of what has just been derived.
derived_answer(table(_, Call, Columns, _, Declaration), Step, Answer) :-
    arg(4, Step, Truth),
    '$declared_projection'(Declaration, Projection),
    (   Projection == none, \+ '$has_pending' -> Answer = answer(Columns, [], [], Truth)
    ;   findall(Plain,
                once(( ( Projection = hook(Hook) -> project_answer(Hook, Call) ; true ),
                       encode_constraints(Declaration, Columns, Constraints, History),
                       copy_term_nat(answer(Columns, Constraints, History, Truth), Plain)
                    )),
                [Answer])
    ).

%!  answer_covers(+Table, +General, +Answer) is semidet.
answer_covers(Table, answer(General, Weaker, WeakerHistory, Derived), answer(Columns, Constraints, History, Truth)) :-
    ( Derived == true -> true ; Truth == undefined ),
    subsumes_term(General, Columns),
    (   ( Weaker == [] ; General-Weaker =@= Columns-Constraints ) -> true
    ;   arg(5, Table, Declaration),
        \+ \+ replayed(constraints_entail(Declaration, stated(Columns, Constraints, History),
                                          stated(General, Weaker, WeakerHistory)))
    ).

%!  captured(+Step, -Derivation) is semidet.
captured(Step, Derivation) :-
    (   '$has_pending'
    ->  pending_on(Step, Constraints, History),
        copy_term_nat(derivation(Step, Constraints, History), Derivation)
    ;   Derivation = derivation(Step, [], [])
    ).

pending_on(Term, Constraints, History) :-
    term_variables(Term, Variables),
    '$declaration'([modes-[]], Plain),
    once(encode_constraints(Plain, Variables, Constraints, History)).

%!  derivation_step(+Derivation, ?Goal, +Entering, -Step) is semidet.
%   A copy of its step for an instance of its goal, under the constraints that Entering puts on that. Goal is not
%   bound further, unless it is a variable. The steps have their constraints filled in.
derivation_step(Derivation, Goal, Entering, Step) :-
    (   Derivation = derivation(Unconstrained, [], _), Entering == []
    ->  copy_term(Unconstrained-Goal, Step-Instance),
        arg(2, Step, Instance)
    ;   findall(Plain, once(narrowed_step(Derivation, Goal, Entering, Plain)), [Step])
    ),
    arg(2, Step, Head),
    ( ( var(Goal) ; Head =@= Goal ) -> Head = Goal ; true ).

narrowed_step(derivation(Step, Constraints, History), Goal, Entering, Plain) :-
    replayed(( '$post_constraints'(Constraints, History), arg(2, Step, Goal), '$post_constraints'(Entering, []) )),
    annotated(Step, Plain).

%!  annotated(+Term, -Copy) is det.
%   Term is a step, or a step and more as Step-More. In the copy, each step has what is now pending on its goal.
annotated(Term, Copy) :-
    ( '$has_pending' -> ( Term = Step-_ -> true ; Step = Term ), annotate_step(Step) ; true ),
    copy_term_nat(Term, Copy).

% Even a ground goal may fail because of what is in the CHR store.
annotate_step(step(Kind, Goal, _, _, Constraints, Steps)) :-
    (   ( memberchk(Kind, [builtin, constraint, firing]) ; \+ is_shown_whole(Goal) ) -> true
    ;   \+ ground(Goal) -> ignore(shown_constraints(Goal, Constraints)), ignore(note_entering(Kind, Goal))
    ;   Kind = failed(_, _, _), '$has_chr_store' -> ignore(note_entering(Kind, Goal))
    ;   true
    ),
    maplist(annotate_step, Steps).

% As copy_term/3 finds them. Asking only the solvers that are in use spares a walk through their state.
shown_constraints(Goal, Constraints) :-
    term_variables(Goal, Variables),
    project_solver(chr, show, Variables, Stored),
    other_solvers(Variables-Stored, Solvers),
    '$project_solvers'(Solvers, show, Variables-Stored, Projections),
    append_all(Projections, Others),
    append(Others, Stored, All),
    connected_goals(All, Variables, Constraints).

% What the steps below are to start from.
note_entering(answer(_, _, _, Entering), Goal) :-
    term_variables(Goal, Variables),
    domain_parts(Variables, Entering, []).
note_entering(failed(_, Constraints, History), Goal) :- pending_on(Goal, Constraints, History).

or_none(Unknown, List) :- ( var(Unknown) -> List = [] ; List = Unknown ).

%!  variant_slot(+Map, +Key, -Slot) is det.
%   The place of a key, up to the names of its variables, in a hash table. Its first argument starts as [].
variant_slot(Map, Key, Slot) :-
    '$variant_key'(Key, Number, Holder),
    ( ht_get(Map, Number, Own) -> true ; Own = slot([], Holder), ht_put(Map, Number, Own) ),
    Slot = Own.

slot_push(Slot, Item) :- arg(1, Slot, Items), setarg(1, Slot, [Item|Items]).
