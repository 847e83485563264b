% The two things in a program's rules that the compiler does not know: $/0, and arguments that carry a module.
:- module('$rules', [($)/1]).

:- meta_predicate $(0), '$once_only'(0, +, +).

%!  plain_rule(+Module, +Head0, +Body0, -Head, -Body) is det.
plain_rule(Module, Head0, Body0, Head, Body) :-
    ( guarded_body(Module:Head0, Body0, Guarded) -> Body1 = Guarded ; Body1 = Body0 ),
    (   Module == user, '$declared_meta_predicate'(Head0, Declared)
    ->  Declared =.. [Name|Uses],
        Head0 =.. [Name|Patterns],
        foldl(receive_argument, Uses, Patterns, Arguments, Body, Body1),
        Head =.. [Name|Arguments]
    ;   Head = Head0,
        Body = Body1
    ).

% Within user, callers pass arguments as they are, so a rule that looks for a module puts one there itself.
receive_argument(Use, Pattern, Argument, Body, Rest) :-
    (   ( Use == (:) ; Use \== (?), subsumes_term(_:_, Pattern) )
    ->  Body = ('$with_module'(Argument, Pattern), Rest)
    ;   Argument = Pattern,
        Body = Rest
    ).

'$with_module'(Argument, Qualified) :-
    strip_module(Argument, Module, Plain),
    ( subsumes_term(_:_, Plain) -> Qualified = Plain ; Qualified = Module:Plain ).

% $ is a cut, after which the rule must succeed once. Fails if Body has none among its conjuncts.
guarded_body(Head, Body, Guarded) :-
    nonvar(Body),
    (   Body == ($) -> Guarded = !
    ;   Body = (First, Rest),
        (   First == ($)
        ->  ( guarded_body(Head, Rest, Inner) -> true ; Inner = Rest ),
            strip_module(Head, Module, Plain),
            functor(Plain, Name, Arity),
            Guarded = (!, '$once_only'(Inner, Module:Name/Arity, guard))
        ;   Guarded = (First, Inner),
            guarded_body(Head, Rest, Inner)
        )
    ).

$(Goal) :-
    strip_module(Goal, _, Plain),
    '$once_only'(Goal, Plain, goal).

'$once_only'(Goal, Culprit, Declaration) :-
    (   call_cleanup(Goal, Finished = true)
    *-> ( Finished == true -> true ; determinism_error(Culprit, nondet, Declaration) )
    ;   determinism_error(Culprit, fail, Declaration), fail
    ).
