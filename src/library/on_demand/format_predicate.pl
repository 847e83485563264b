% A program's own directives for format/2. The first one gives user a format/1,2,3 that rewrites them as ~@.
:- module('library(format_predicate)', [format_predicate/2, current_format_predicate/2]).

:- meta_predicate format_predicate(+, :), current_format_predicate(?, :), format(+, :), format(+, +, :).

% directive(Code, Module:Head) goes with the source that declares it.
:- dynamic directive/2.

format_predicate(Character, Head) :-
    ( integer(Character) -> Code = Character ; char_code(Character, Code) ),
    asserta(directive(Code, Head)),
    forall(between(1, 3, Arity), import(user:'library(format_predicate)':format/Arity)).

current_format_predicate(Code, Head) :- directive(Code, Head).

format(Format) :- format(Format, user:[]).

format(Format, Arguments) :-
    current_output(Output),
    format(Output, Format, Arguments).

format(Output, Format, Qualified) :-
    strip_module(Qualified, Module, Given),
    ( is_list(Given) -> Listed = Given ; Listed = [Given] ),
    (   text_to_string(Format, Text), string_codes(Text, Codes), rewritten(Codes, Module, Listed, Plain, Arguments)
    ->  system:format(Output, Plain, Arguments)
    ;   system:format(Output, Format, Listed)
    ).

% Fails where the arguments run out, which the library's format/3 then reports.
rewritten([], _, Arguments, [], Arguments).
rewritten([Code|Codes], Module, Given, [Code|Plain], Arguments) :-
    (   Code == 0'~
    ->  phrase(( parameter(Parameter, Given, Left), [Letter] ), Codes, Rest),
        (   directive(Letter, Owner:Head)
        ->  functor(Head, Name, Arity),
            functor(Goal, Name, Arity),
            Goal =.. [Name, Parameter|Taken],
            append(Taken, Later, Left),
            Plain = [0'@|More],
            Arguments = [Owner:Goal|Others]
        ;   append(Written, Rest, Codes), !,
            argument_count(Letter, Count),
            length(Taken, Count),
            append(Taken, Later, Left),
            append(Written, More, Plain),
            ( Written = [0'*|_] -> Arguments = [Parameter|After] ; Arguments = After ),
            ( Letter == 0'@ -> Taken = [Goal], After = [Module:Goal|Others] ; append(Taken, Others, After) )
        ),
        rewritten(Rest, Module, Later, More, Others)
    ;   rewritten(Codes, Module, Given, Plain, Arguments)
    ).

parameter(Parameter, [Parameter|Left], Left) --> "*", !.
parameter(Code, Left, Left) --> "`", !, [Code].
parameter(Number, Left, Left) --> digits([Digit|Digits]), !, { number_codes(Number, [Digit|Digits]) }.
parameter(default, Left, Left) --> [].

argument_count(Letter, Count) :-
    ( memberchk(Letter, `~nNt|+`) -> Count = 0 ; Letter == 0'W -> Count = 2 ; Count = 1 ).
