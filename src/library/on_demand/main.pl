% The help text of a program that describes its options for argv_options/3.
:- module('library(main)', [argv_usage/1, cli_parse_debug_options/2]).

:- meta_predicate argv_usage(:).

argv_usage(Qualified) :-
    strip_module(Qualified, Module, Level),
    ( described(Module, opt_help(help(usage), Usage)) -> true ; Usage = " [options]" ),
    findall(Name, distinct(Name, described(Module, opt_type(_, Name, _))), Names),
    phrase(( paragraph(Module, header), ["Usage:"], help_text(Usage), [nl, nl, "Options:"],
             foldl(option_line(Module), Names), [nl], paragraph(Module, footer)
           ),
           Lines),
    print_message_lines(user_error, kind(Level), [flush|Lines]).

described(Module, Fact) :- '$predicate'(Module:Fact, program, _, _), call(Module:Fact).

paragraph(Module, Part) --> ( { described(Module, opt_help(help(Part), Text)) } -> help_text(Text), [nl] ; [] ).

help_text(Text) --> ( { is_list(Text) } -> Text ; ['~w'-[Text]] ).

option_line(Module, Name) -->
    { findall(Written, ( described(Module, opt_type(Flag, Name, Type)), flag_usage(Module, Flag, Name, Type, Written) ), All),
      atomic_list_concat(All, ', ', Flags)
    },
    [nl, '~w~t~24|  '-[Flags]],
    ( { described(Module, opt_help(Name, Text)) } -> help_text(Text) ; [] ).

flag_usage(Module, Flag, Name, Type, Written) :-
    atomic_list_concat(Parts, '_', Flag),
    atomic_list_concat(Parts, -, Dashed),
    ( atom_length(Flag, 1) -> Dashes = (-), Joint = ' ' ; Dashes = (--), Joint = (=) ),
    functor(Type, Kind, _),
    (   Kind == boolean -> atom_concat(Dashes, Dashed, Written)
    ;   ( described(Module, opt_meta(Name, Meta)) -> true ; upcase_atom(Kind, Meta) ),
        atomic_list_concat([Dashes, Dashed, Joint, Meta], Written)
    ).

cli_parse_debug_options(Options, Others) :-
    forall(( member(debug(Text), Options), term_to_atom(Topic, Text) ), debug(Topic)),
    exclude(subsumes_term(debug(_)), Options, Others).
