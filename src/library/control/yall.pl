% Lambda expressions: Parameters>>Body and Free/Parameters>>Body. All but Free is copied for each call.
:- module(yall,
          [ (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
            (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, is_lambda/1
          ]).

:- meta_predicate((
    >>(?, 0), >>(?, :, ?), >>(?, :, ?, ?), >>(?, :, ?, ?, ?), >>(?, :, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?, ?, ?),
    /(?, 0), /(?, 1, ?), /(?, 2, ?, ?), /(?, 3, ?, ?, ?), /(?, 4, ?, ?, ?, ?)
)).

>>(Parameters, Body) :- call_lambda(Parameters, Body, []).
>>(Parameters, Body, A) :- call_lambda(Parameters, Body, [A]).
>>(Parameters, Body, A, B) :- call_lambda(Parameters, Body, [A, B]).
>>(Parameters, Body, A, B, C) :- call_lambda(Parameters, Body, [A, B, C]).
>>(Parameters, Body, A, B, C, D) :- call_lambda(Parameters, Body, [A, B, C, D]).
>>(Parameters, Body, A, B, C, D, E) :- call_lambda(Parameters, Body, [A, B, C, D, E]).
>>(Parameters, Body, A, B, C, D, E, F) :- call_lambda(Parameters, Body, [A, B, C, D, E, F]).
>>(Parameters, Body, A, B, C, D, E, F, G) :- call_lambda(Parameters, Body, [A, B, C, D, E, F, G]).

/(Free, Body) :- call_lambda(Free/[], Body, []).
/(Free, Body, A) :- call_lambda(Free/[], Body, [A]).
/(Free, Body, A, B) :- call_lambda(Free/[], Body, [A, B]).
/(Free, Body, A, B, C) :- call_lambda(Free/[], Body, [A, B, C]).
/(Free, Body, A, B, C, D) :- call_lambda(Free/[], Body, [A, B, C, D]).

call_lambda(Parameters, Body, Arguments) :-
    copy_term_nat(Parameters-Body, Copy-Goal),
    (   var(Copy) -> instantiation_error(Copy)
    ;   Copy = Shared/Formals -> Parameters = Shared/_
    ;   Formals = Copy
    ),
    '$list_end'(Formals, Wanted, End),
    '$list_end'(Arguments, Given, _),
    (   End \== [] -> must_be(list, Formals)
    ;   Wanted > Given -> domain_error(lambda_parameters, Parameters>>Body)
    ;   append(Formals, Extra, Arguments)
    ),
    (   Extra == [] -> call(Goal)
    ;   Call =.. [call, Goal|Extra],
        call(Call)
    ).

is_lambda(Term) :-
    nonvar(Term),
    Term = (Parameters>>Body),
    nonvar(Parameters),
    ( Parameters = _/Formals -> true ; Formals = Parameters ),
    proper_length(Formals, _),
    callable(Body).
