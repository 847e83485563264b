% Runs goals as the machine does, and keeps the steps that led to each solution.
%
% A step is step(Kind, Goal, Place, Truth, Constraints, Steps). Lists of steps have the newest first. Constraints
% stays unbound until the step is about to be shown. Kind is one of:
%
%     fact, rule               a clause, which is at Place
%     builtin, constraint      a goal of the library or of CHR; Steps are of the goals that it was given
%     firing, omitted          a CHR rule that the step above has made fire, or some more of them: see firings.pl
%     goal                     a call that was left to the machine, for want of room
%     tested(Label, Copy)      a test or a negation, and a copy from before its variables were bound further
%     gathered(Label, Module, Copy, Generation)   a goal whose witnesses are sought later: see witnesses.pl
%     answer(Table, Row, Answer, Entering)        an answer of a table, whose proof is sought later: see search.pl
%
% A run is run(Room, Guide, Fuel, Progress). Room is the number of levels of clauses to follow, and Fuel the number
% of clauses. Progress is none, or belongs to failures.pl. Guide is none or guide(Aim, Policy), which rules out
% solutions that the search has no use for. That would change what a cut or a condition commits to, so those run
% without it.
:- module('$explain_interpreter', []).

%!  prove_call(+Goal, +Module, +Run, +Steps0, -Steps) is nondet.
prove_call(Goal, Module, Run, Steps0, Steps) :-
    must_be(nonvar, Goal),
    '$as_body'(Goal, Body),
    prove_body(Body, Module, Run, Steps0, Steps).

prove_body(Body, Module, Run, Steps0, Steps) :-
    prove_prefix(Body, Module, Run, Steps0, Steps1, Ending),
    ( Ending = cut(Rest) -> !, prove_body(Rest, Module, Run, Steps1, Steps) ; Steps = Steps1 ).

prove_clause(Owner, Goal, Run, step(Kind, Owner:Goal, Place, Truth, _, Steps)) :-
    ( arg(2, Run, guide(Aim, _)) -> true ; Aim = none ),
    '$delays_so_far'(Delays),
    firings_begin(Log),
    '$aimed_clause'(Owner, Goal, Aim, Body, Place),
    firings_end(Log, Woken),
    (   Body == true -> Kind = fact, Steps = Woken
    ;   ( Owner == system, Goal = tabled_call(_) -> Kind = builtin ; Kind = rule ),
        module_of_bodies(Owner, Module),
        (   Aim == none -> prove_prefix(Body, Module, Run, Woken, Before, Ending)
        ;   replayed(prove_prefix(Body, Module, Run, Woken, Before, Ending))
        ),
        ( Ending = cut(Rest) -> !, prove_body(Rest, Module, Run, Before, Steps) ; Steps = Before )
    ),
    truth_since(Delays, Truth).

% The library's clauses are read only for its hooks and for tabled_call/1, whose goals are user's.
module_of_bodies(Owner, Module) :- ( Owner == system -> Module = user ; Module = Owner ).

truth_since(Delays, Truth) :-
    '$delays_so_far'(Now),
    ( same_term(Delays, Now) -> Truth = true ; Truth = undefined ).

% Ending is done, or cut(Rest): the caller makes the cut, and runs Rest.
prove_prefix(Body, Module, Run, Steps0, Steps, Ending) :-
    ( arg(2, Run, guide(_, _)), '$has_cut'(Body) -> unguided(Run, Used) ; Used = Run ),
    prove_part(Body, true, Module, Used, Steps0, Steps, Ending).

unguided(run(Room, _, Fuel, Progress), run(Room, none, Fuel, Progress)).

% A condition that fails is not where a clause stops.
as_condition(run(Room, _, Fuel, _), run(Room, none, Fuel, none)).

% Next is what follows in the same conjunction, for a guide to look ahead at.
prove_part(true, _, _, _, Steps, Steps, done) :- !.
prove_part(!, _, _, _, Steps, Steps, cut(true)) :- !.
prove_part((First, Second), Next, Module, Run, Steps0, Steps, Ending) :- !,
    prove_part(First, Second, Module, Run, Steps0, Steps1, Middle),
    (   Middle = cut(Rest) -> Steps = Steps1, Ending = cut((Rest, Second))
    ;   prove_part(Second, Next, Module, Run, Steps1, Steps, Ending)
    ).
prove_part((Either ; Or), Next, Module, Run, Steps0, Steps, Ending) :- !,
    prove_branch(Either, Or, Module, Run, Steps0, Steps1, Branch),
    prove_part(Branch, Next, Module, Run, Steps1, Steps, Ending).
prove_part('|'(Either, Or), Next, Module, Run, Steps0, Steps, Ending) :- !,
    prove_part((Either ; Or), Next, Module, Run, Steps0, Steps, Ending).
prove_part((If -> Then), Next, Module, Run, Steps0, Steps, Ending) :- !,
    unguided(Run, Unguided),
    once(prove_body(If, Module, Unguided, Steps0, Steps1)),
    prove_part(Then, Next, Module, Run, Steps1, Steps, Ending).
prove_part((If *-> Then), Next, Module, Run, Steps0, Steps, Ending) :- !,
    prove_body(If, Module, Run, Steps0, Steps1),
    prove_part(Then, Next, Module, Run, Steps1, Steps, Ending).
prove_part(Module:Goal, _, _, Run, Steps0, Steps, Ending) :- atom(Module), nonvar(Goal), !,
    '$as_body'(Goal, Body),
    prove_part(Body, true, Module, Run, Steps0, Steps, Inner),
    ( Inner = cut(Rest) -> Ending = cut(Module:Rest) ; Ending = done ).
prove_part(Goal, Next, Module, Run, Steps0, Steps, done) :-
    ( '$callee'(Module, Goal, Kind, Owner, Given) -> true ; Kind = unknown, Given = Goal ),
    ( arg(4, Run, none) -> true ; note_progress(Kind, Goal, Module, Run, Steps0) ),
    prove_as(Kind, Owner, Given, Next, Module, Run, Steps0, Steps).

prove_branch(Either, Or, Module, Run, Steps0, Steps, Branch) :-
    (   Either = (If -> Then)
    ->  as_condition(Run, Condition),
        (   prove_body(If, Module, Condition, Steps0, Steps) -> Branch = Then
        ;   else_steps(If, Steps0, Steps), Branch = Or
        )
    ;   Either = (If *-> Then)
    ->  as_condition(Run, Condition),
        (   prove_body(If, Module, Condition, Steps0, Steps) *-> Branch = Then
        ;   else_steps(If, Steps0, Steps), Branch = Or
        )
    ;   Steps = Steps0,
        ( Branch = Either ; Branch = Or )
    ).

else_steps(If, Steps, [Step|Steps]) :- tested_step(negation, \+ If, Step).

tested_step(Label, Goal, step(Kind, Goal, [], true, _, [])) :-
    (   '$size_at_most'(Goal, 200), \+ ground(Goal) -> copy_term_nat(Goal, Copy), Kind = tested(Label, Copy)
    ;   Kind = Label
    ).

prove_as(program, Owner, Goal, _, _, run(Room, Guide, Fuel, _), Steps, [Step|Steps]) :-
    (   Room > 0, spend_fuel(Fuel, 1)
    ->  Inner is Room - 1,
        prove_clause(Owner, Goal, run(Inner, Guide, Fuel, none), Step)
    ;   native_step(goal, Owner:Goal, Owner:Goal, Step)
    ).
prove_as(tabled, Owner, Goal, Next, Module, Run, Steps, [Step|Steps]) :-
    (   Owner == system, Goal \= tabled_call(_) -> native_step(builtin, Goal, system:Goal, Step)
    ;   arg(2, Run, Guide),
        guide_admits(Guide, Owner:Goal),
        read_answer(Owner:Goal, Owner:Goal, Run, Module:Next, Step)
    ).
prove_as(constraint, Owner, Goal, _, _, _, Steps, [Step|Steps]) :-
    leaf_step(constraint, Owner:Goal, Owner:Goal, Step).
prove_as(unknown, _, Goal, _, Module, _, Steps, [Step|Steps]) :-
    leaf_step(builtin, Module:Goal, Module:Goal, Step).
prove_as(internal, _, Goal, _, Module, _, Steps, Steps) :- call(Module:Goal).
prove_as(library, _, Goal, Next, Module, Run, Steps0, Steps) :-
    (   library_way(Goal, Way) -> prove_library(Way, Goal, Next, Module, Run, Steps0, Steps)
    ;   leaf_step(builtin, Goal, Module:Goal, Step),
        Steps = [Step|Steps0]
    ).

spend_fuel(Fuel, Amount) :-
    arg(1, Fuel, Left),
    Left > 0,
    Less is Left - Amount,
    setarg(1, Fuel, Less).

% Nothing lies below it but the CHR rules that it makes fire.
leaf_step(Kind, Goal, Call, step(Kind, Goal, [], Truth, _, Firings)) :-
    firings_begin(Log),
    native_step(Kind, Goal, Call, step(_, _, _, Truth, _, _)),
    firings_end(Log, Firings).

native_step(Kind, Goal, Call, step(Kind, Goal, [], Truth, _, [])) :-
    '$delays_so_far'(Delays),
    call(Call),
    truth_since(Delays, Truth).
