% Command lines that a list of specifications describes. A session's is the flag argv.
:- module('library(optparse)', [opt_parse/4, opt_parse/5, opt_arguments/3, opt_help/2]).

opt_arguments(Specifications, Options, Positional) :-
    current_prolog_flag(argv, Words),
    opt_parse(Specifications, Words, Options, Positional).

opt_parse(Specifications, Words, Options, Positional) :- opt_parse(Specifications, Words, Options, Positional, []).

opt_parse(Specifications, Words, Options, Positional, Settings) :-
    must_be(list, Words),
    parse_words(Words, Specifications, All, Positional),
    option(duplicated_flags(Policy), Settings, keeplast),
    kept_flags(Policy, All, Given),
    convlist(default_unless_given(Given), Specifications, Defaults),
    append(Defaults, Given, Pairs),
    maplist(option_term(Settings), Pairs, Options).

parse_words([], _, [], []).
parse_words([Word|Words], Specifications, Given, Positional) :-
    (   written_flag(Word, Kind, Flag, Attached)
    ->  flag_value(Specifications, Kind, Flag, Attached, Words, Rest, Pair),
        Given = [Pair|More],
        parse_words(Rest, Specifications, More, Positional)
    ;   Positional = [Word|Others],
        parse_words(Words, Specifications, Given, Others)
    ).

% Attached is a list with the value that is part of the same word, if there is one.
written_flag(Word, Kind, Flag, Attached) :-
    (   atom_concat(--, Long, Word), Long \== ''
    ->  Kind = longflags,
        atomic_list_concat([Flag|Parts], =, Long),
        ( Parts == [] -> Attached = [] ; atomic_list_concat(Parts, =, Text), Attached = [Text] )
    ;   atom_chars(Word, [-, Flag|Characters]), \+ char_type(Flag, digit), Flag \== (-)
    ->  Kind = shortflags,
        ( Characters == [] -> Attached = [] ; atom_chars(Text, Characters), Attached = [Text] )
    ).

flag_value(Specifications, Kind, Flag, Attached, Words, Rest, Name-Value) :-
    (   flag_option(Specifications, Kind, Flag, Name, Type)
    ->  (   Attached = [Text] -> Rest = Words
        ;   Type == boolean, \+ ( Words = [Next|_], memberchk(Next, [true, false]) ) -> Text = true, Rest = Words
        ;   Words = [Text|Rest], \+ written_flag(Text, _, _, _) -> true
        ;   Text = '', Rest = Words
        ),
        typed_value(Type, Text, Value)
    ;   atom_concat('no-', Plain, Flag), flag_option(Specifications, Kind, Plain, Name, boolean)
    ->  Value = false, Rest = Words
    ;   existence_error(commandline_option, Flag)
    ).

flag_option(Specifications, Kind, Flag, Name, Type) :-
    member(Specification, Specifications),
    flags_of(Specification, Kind, Flags),
    memberchk(Flag, Flags),
    option(opt(Name), Specification),
    option(type(Type), Specification, term).

flags_of(Specification, Kind, Flags) :- Option =.. [Kind, Flags], option(Option, Specification, []).

typed_value(Type, Text, Value) :-
    (   Type == term -> term_to_atom(Value, Text)
    ;   Type == float -> atom_codes(Text, Codes), number_codes(Number, Codes), Value is float(Number)
    ;   Type == integer -> atom_codes(Text, Codes), number_codes(Value, Codes), must_be(integer, Value)
    ;   must_be(Type, Text), Value = Text
    ).

kept_flags(keepall, Pairs, Pairs).
kept_flags(keepfirst, Pairs, Kept) :- findall(Name-Value, distinct(Name, member(Name-Value, Pairs)), Kept).
kept_flags(keeplast, Pairs, Kept) :- reverse(Pairs, Reversed), kept_flags(keepfirst, Reversed, Last), reverse(Last, Kept).

default_unless_given(Given, Specification, Name-Value) :-
    option(opt(Name), Specification),
    \+ memberchk(Name-_, Given),
    ignore(option(default(Value), Specification)).

option_term(Settings, Name-Value, Option) :-
    ( option(output_functor(Functor), Settings), Functor \== 'OPTION' -> Option =.. [Functor, Name, Value] ; Option =.. [Name, Value] ).

opt_help(Specifications, Help) :-
    convlist(help_row, Specifications, Rows),
    findall(Width, ( member(Row, Rows), Row = Usage-_, string_length(Usage, Width) ), Widths),
    max_list([0|Widths], Widest),
    Column is Widest + 2,
    with_output_to(atom(Help),
                   forall(( member(Usage-Lines, Rows), nth1(Number, Lines, Line), ( Number == 1 -> Left = Usage ; Left = "" ) ),
                          format("~w~t~*|~w~n", [Left, Column, Line]))).

help_row(Specification, Usage-Lines) :-
    findall(Written,
            ( member(Kind-Dashes, [longflags-(--), shortflags-(-)]), flags_of(Specification, Kind, Flags),
              member(Flag, Flags), atom_concat(Dashes, Flag, Written)
            ),
            [First|Others]),
    atomic_list_concat([First|Others], ' ', Listed),
    option(type(Type), Specification, term),
    option(default(Default), Specification, '_'),
    ( option(meta(Meta), Specification) -> atom_concat(Meta, :, Label) ; Label = '' ),
    format(string(Usage), "~w  ~w~w=~w", [Listed, Label, Type, Default]),
    option(help(Help), Specification, ''),
    ( Help = [_|_] -> Lines = Help ; Lines = [Help] ).
