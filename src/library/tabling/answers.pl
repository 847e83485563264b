% Adding an answer that has constraints, or that a table's hooks must see. See table/subsumption.c.
:- module(table_answers, []).

%!  '$constrained_answer'(+Declaration, +Columns, +Goal)
%   Goal is the answer as a term if the declaration has hooks. Whether this succeeds makes no difference.
'$constrained_answer'(Declaration, Columns, Goal) :-
    '$declared_projection'(Declaration, Projection),
    '$delayed_goals'(Literals),
    (   Literals == [] -> true ; describe_derivation(Declaration, Columns, Literals) ),
    (   Projection = hook(Hook) -> project_answer(Hook, Goal), '$add_projected'(Declaration, Columns, Goal)
    ;   '$encode_answer'(Declaration, Columns, Goal)
    ).

'$encode_answer'(Declaration, Columns, Goal) :-
    '$declared_compaction'(Declaration, Compaction),
    encode_constraints(Declaration, Columns, Constraints, History),
    (   '$declared_properties'(Declaration, []) -> add_encoded(Compaction, Declaration, Columns, Constraints, History)
    ;   add_restrained(Declaration, Goal, Columns, Constraints, History)
    ).

project_answer(Hook, Goal) :-
    strip_module(Goal, _, Plain),
    Plain =.. [_|Arguments],
    call_hook(projection, Hook, [Arguments]).

add_encoded(variants, _, Columns, Constraints, History) :-
    '$propose_answer'(Columns, Constraints, History, Row),
    '$accept_answer'(Row).
add_encoded(subsumption, Declaration, Columns, Constraints, History) :-
    '$propose_answer'(Columns, Constraints, History, Row),
    add_unless_entailing(Declaration, Row, Constraints).
add_encoded(constrained, Declaration, Columns, Constraints, History) :-
    (   Constraints == [], \+ '$has_constrained_answers' -> '$add_unconstrained'
    ;   '$propose_answer'(Columns, Constraints, History, Row),
        add_unless_entailing(Declaration, Row, Constraints)
    ).
add_encoded(combination(Hook), _, Columns, Constraints, History) :-
    '$propose_answer'(Columns, Constraints, History, Row),
    add_combining(Hook, Row).
add_encoded(moded, _, Columns, Constraints, _) :-
    require_unconstrained(Columns, Constraints),
    '$add_unconstrained'.
add_encoded(ordered, Declaration, Columns, Constraints, _) :-
    '$declared_modes'(Declaration, Modes),
    require_unconstrained(Columns, Constraints),
    exclude(==(index), Modes, Orders),
    (   '$propose_provisional'(Columns, Row) -> add_provisional(Orders, Row)
    ;   '$propose_answer'(Columns, [], [], Row),
        add_unless_dominated(Orders, Row)
    ).

require_unconstrained(Columns, Constraints) :-
    (   Constraints == [] -> true
    ;   copy_term_nat(Columns, Plain),
        throw(error(permission_error(aggregate, constrained_answer, Plain),
                    context(_, 'a moded table cannot hold an answer with pending constraints')))
    ).

% Subsumption.

%!  '$compare_answer'(+Declaration, +Row)
%   For a row that table/chr_answer.c has proposed.
'$compare_answer'(Declaration, Row) :- add_unless_entailing(Declaration, Row, []).

%!  '$compare_uniting'(+Declaration, +Row)
%   The same for one that table/zone_answer.c has proposed, which may unite with another.
'$compare_uniting'(Declaration, Row) :-
    '$answer_terms'(Row, _, Constraints, _),
    add_unless_entailing(Declaration, Row, Constraints).

add_unless_entailing(Declaration, Row, Constraints) :-
    '$covering_answers'(Row, Covering),
    entails_none(Covering, Row, Declaration),
    '$covered_answers'(Row, Covered),
    remove_entailing(Covered, Row, Declaration),
    (   has_union(Constraints), '$alike_answers'(Row, Alike), member(Old, Alike),
        union_of(Old, Row, Columns, Both, History)
    ->  '$remove_answer'(Old),
        '$propose_replacement'(Columns, Both, History, United),
        add_unless_entailing(Declaration, United, Both)
    ;   '$accept_answer'(Row)
    ).

entails_none([], _, _).
entails_none([Old|Rows], Row, Declaration) :-
    answer_entails(Row, Old, Declaration, Holds),
    Holds == false,
    entails_none(Rows, Row, Declaration).

remove_entailing([], _, _).
remove_entailing([Old|Rows], Row, Declaration) :-
    answer_entails(Old, Row, Declaration, Holds),
    (   Holds == true -> '$remove_answer'(Old) ; true ),
    remove_entailing(Rows, Row, Declaration).

% Only merging CHR constraints costs more than remembering the outcome.
answer_entails(Strong, Weak, Declaration, Holds) :-
    (   '$has_chr_part'(Weak)
    ->  (   '$known_entailment'(Strong, Weak, Known) -> Holds = Known
        ;   compare_answers(Strong, Weak, Declaration, Holds),
            '$note_entailment'(Strong, Weak, Holds)
        )
    ;   compare_answers(Strong, Weak, Declaration, Holds)
    ).

compare_answers(Strong, Weak, Declaration, Holds) :-
    (   \+ ( '$answer_terms'(Strong, Columns, Constraints, History),
             '$answer_terms'(Weak, General, Other, OtherHistory),
             constraints_entail(Declaration, stated(Columns, Constraints, History),
                                stated(General, Other, OtherHistory))
           )
    ->  Holds = false
    ;   Holds = true
    ).

has_union([Solver-_|_]) :- Solver \== chr.

% Two answers with one head unite if their constraints differ in one part, and have no local variables.
union_of(Old, New, Columns, Both, History) :-
    '$answer_terms'(Old, Columns, Constraints, History),
    '$answer_terms'(New, Columns, Other, _),
    term_variables(Columns, Variables),
    unite_parts(Constraints, Other, Variables, Both).

unite_parts([Solver-Goals|Parts], [Solver-Others|OtherParts], Variables, Both) :-
    (   Goals == Others
    ->  Both = [Solver-Goals|Rest],
        unite_parts(Parts, OtherParts, Variables, Rest)
    ;   Parts == OtherParts,
        '$solver_union'(Solver, Variables, Goals, Others, United),
        labelled_part(Solver, United, Both, Parts)
    ).

% Combination.

add_combining(Hook, Row) :-
    '$alike_answers'(Row, Alike),
    (   member(Old, Alike), combine(Hook, Old, Row, Columns, Before, Both)
    ->  Columns-Both \=@= Before,
        '$remove_answer'(Old),
        labelled_part(chr, Both, Constraints, []),
        combined_history(Row, Columns-Constraints, History),
        '$propose_replacement'(Columns, Constraints, History, Combined),
        add_combining(Hook, Combined)
    ;   '$accept_answer'(Row)
    ).

combine(Hook, Old, New, Columns, Before, Both) :-
    '$answer_terms'(Old, Columns, OldParts, _),
    '$answer_terms'(New, Columns, NewParts, _),
    part_goals(OldParts, chr, OldGoals),
    part_goals(NewParts, chr, NewGoals),
    copy_term(Columns-OldGoals, Before),
    call_goals_hook(answer_combination, Hook, [OldGoals, NewGoals], Given), !,
    '$chr_order'(Columns, Given, Both).

% No rule has seen goals that a hook made up, so they have no history.
combined_history(Row, Combined, History) :-
    '$answer_terms'(Row, Columns, Constraints, Own),
    (   Columns-Constraints =@= Combined -> Columns-Constraints = Combined, History = Own ; History = [] ).

% Partial orders and lattices.

add_unless_dominated(Orders, Row) :-
    '$alike_answers'(Row, Alike),
    \+ ( member(Old, Alike), dominates(Orders, Old, Row) ),
    forall(( member(Old, Alike), dominates(Orders, Row, Old) ), '$remove_answer'(Old)),
    '$accept_answer'(Row).

% Conditional values are compared among themselves alone, and only so many are followed: see table/moded.c.
add_provisional(Orders, Row) :-
    '$alike_answers'(Row, Alike),
    (   member(Old, Alike), dominates(Orders, Old, Row) -> '$absorb_provisional'(Old)
    ;   nth1(256, Alike, Old) -> '$cut_short', '$absorb_provisional'(Old)
    ;   '$accept_answer'(Row)
    ).

dominates(Orders, Better, Worse) :-
    '$answer_terms'(Better, Columns, _, _),
    '$answer_terms'(Worse, Others, _, _),
    same_length(Orders, Values),
    same_length(Orders, OtherValues),
    append(Key, Values, Columns),
    append(Key, OtherValues, Others), !,
    maplist(at_least_as_good, Orders, Values, OtherValues).

at_least_as_good(po(Order), Value, Other) :-
    (   Value == Other -> true ; call(Order, Value, Other) ).

'$join_answers'([]).
'$join_answers'('$tuple'(Join, Old, New, Joined, Joins)) :-
    call(Join, Old, New, Joined),
    '$join_answers'(Joins).
