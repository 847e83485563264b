% The rarer predicates of the libraries on terms, lists and trees, whose common ones are always there.
:- module('library(terms)',
          [ term_subsumer/3, term_factorized/3, mapsubterms_var/3, foldsubterms/5, same_functor/3, same_functor/4,
            copy_term_nat/4, free_variables/4, is_predicate_indicator/1, scanl/6, scanl/7, random_perm2/4,
            random_numlist/4, rb_clone/3, rb_partial_map/4, '$skip_list'/3
          ]).

:- meta_predicate
    mapsubterms_var(2, ?, ?), foldsubterms(4, ?, ?, +, -), scanl(5, ?, ?, ?, +, -), scanl(6, ?, ?, ?, ?, +, -),
    rb_partial_map(+, +, 2, -).

% The most specific term of which both are instances.
term_subsumer(Left, Right, General) :-
    empty_assoc(None),
    generalize(Left, Right, Found, None, _),
    General = Found.

% Seen has a term for each pair of subterms met so far, which also ends a cycle.
generalize(Left, Right, General, Seen0, Seen) :-
    (   Left == Right -> General = Left, Seen = Seen0
    ;   get_assoc(Left-Right, Seen0, General) -> Seen = Seen0
    ;   put_assoc(Left-Right, Seen0, General, Seen1),
        (   compound(Left), compound(Right), same_functor(Left, Right)
        ->  compound_name_arguments(Left, Name, Lefts),
            compound_name_arguments(Right, Name, Rights),
            foldl(generalize, Lefts, Rights, Generals, Seen1, Seen),
            compound_name_arguments(General, Name, Generals)
        ;   Seen = Seen1
        )
    ).

% Each compound that occurs more than once, or within itself, becomes a variable.
term_factorized(Term, Skeleton, Bindings) :-
    empty_assoc(None),
    count_compounds(Term, None, Seen),
    assoc_to_list(Seen, Pairs),
    factorized(Seen, Term, Skeleton),
    convlist(factor_binding(Seen), Pairs, Bindings).

count_compounds(Term, Seen0, Seen) :-
    (   \+ compound(Term) -> Seen = Seen0
    ;   get_assoc(Term, Seen0, Mark) -> Mark = shared(_), Seen = Seen0
    ;   put_assoc(Term, Seen0, _, Seen1),
        compound_name_arguments(Term, _, Arguments),
        foldl(count_compounds, Arguments, Seen1, Seen)
    ).

factorized(Seen, Term, Skeleton) :-
    (   \+ compound(Term) -> Skeleton = Term
    ;   get_assoc(Term, Seen, Mark), nonvar(Mark) -> Mark = shared(Skeleton)
    ;   mapargs(factorized(Seen), Term, Skeleton)
    ).

factor_binding(Seen, Term-Mark, Variable = Value) :-
    nonvar(Mark),
    Mark = shared(Variable),
    mapargs(factorized(Seen), Term, Value).

mapsubterms_var(Goal, Term, Mapped) :-
    (   call(Goal, Term, Mapped) -> true
    ;   compound(Term) -> mapargs(mapsubterms_var(Goal), Term, Mapped)
    ;   Mapped = Term
    ).

foldsubterms(Goal, Term, Mapped, State0, State) :-
    (   nonvar(Term), call(Goal, Term, Mapped, State0, State) -> true
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        same_length(Arguments, Results),
        compound_name_arguments(Mapped, Name, Results),
        foldl(foldsubterms(Goal), Arguments, Results, State0, State)
    ;   Mapped = Term, State = State0
    ).

same_functor(Left, Right, Arity) :- same_functor(Left, Right, _, Arity).

same_functor(Left, Right, Name, Arity) :-
    (   var(Left), nonvar(Right) -> same_functor(Right, Left, Name, Arity)
    ;   functor(Left, Name, Arity, Type), functor(Right, Name, Arity, Type)
    ).

copy_term_nat(Variables, Term, NewVariables, Copy) :- copy_term(Variables, Term, NewVariables, Copy).

% Adds, newest first, the variables of a goal that neither Template nor a quantifier within the goal binds.
free_variables(Goal, Template, Found0, Found) :-
    (   var(Goal) -> ( free_of_var(Goal, Template-Found0) -> Found = [Goal|Found0] ; Found = Found0 )
    ;   ( atomic(Goal) ; Goal = (\+ _) ; Goal = not(_) ) -> Found = Found0
    ;   Goal = Bound^Inner -> free_variables(Inner, Template-Bound, Found0, Found)
    ;   ( Goal = setof(Bound, Inner, All) ; Goal = bagof(Bound, Inner, All) )
    ->  free_variables(Inner-All, Template-Bound, Found0, Found)
    ;   compound_name_arguments(Goal, _, Arguments),
        foldl(free_in_argument(Template), Arguments, Found0, Found)
    ).

free_in_argument(Template, Argument, Found0, Found) :- free_variables(Argument, Template, Found0, Found).

is_predicate_indicator(Qualified) :-
    strip_module(Qualified, _, Indicator),
    nonvar(Indicator),
    ( Indicator = Name/Arity -> true ; Indicator = Name//Arity ),
    atom(Name),
    is_of_type(nonneg, Arity).

scanl(Goal, As, Bs, Cs, First, [First|States]) :- foldl(scan_step(Goal), As, Bs, Cs, First-States, _-[]).
scanl(Goal, As, Bs, Cs, Ds, First, [First|States]) :- foldl(scan_step(Goal), As, Bs, Cs, Ds, First-States, _-[]).

scan_step(Goal, A, B, C, State0-[State|States], State-States) :- call(Goal, A, B, C, State0, State).
scan_step(Goal, A, B, C, D, State0-[State|States], State-States) :- call(Goal, A, B, C, D, State0, State).

random_perm2(A, B, X, Y) :- ( maybe -> X-Y = A-B ; X-Y = B-A ).
random_numlist(Chance, Low, High, Numbers) :- findall(Number, ( between(Low, High, Number), maybe(Chance) ), Numbers).

rb_clone(Tree, Clone, Pairs) :-
    rb_map(Tree, [_, _]>>true, Clone),
    rb_visit(Clone, Pairs).

rb_partial_map(Tree, Keys, Goal, Mapped) :- foldl(map_key(Goal), Keys, Tree, Mapped).

map_key(Goal, Key, Tree, Mapped) :- ( rb_lookup(Key, _, Tree) -> once(rb_apply(Tree, Key, Goal, Mapped)) ; Mapped = Tree ).

% It is not documented, but libraries use it.
'$skip_list'(Length, List, Tail) :- '$list_end'(List, Length, Tail).
