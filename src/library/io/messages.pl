% Printing messages, and the terms within them at a bounded length. All of it goes to the query's output.
:- module('$messages', [print_message/2, print_message_lines/3, message_to_codes/3, message_to_string/2]).

:- dynamic message_hook/3.

% A program's prolog:message//1 and prolog:error_message//1.
:- dynamic '$message'/3.

print_message(Kind, Term) :-
    must_be(nonvar, Kind),
    message_lines(Term, Lines),
    (   message_hook(Term, Kind, Lines) -> true
    ;   Kind == silent -> true
    ;   print_message_lines(user_error, kind(Kind), Lines)
    ).

message_to_string(Term, String) :-
    message_lines(Term, Lines),
    with_output_to(string(String), maplist(print_message_item(""), Lines)).

message_to_codes(Term, _, Codes) :-
    message_to_string(Term, String),
    string_codes(String, Codes).

message_lines(Term, Lines) :- nonvar(Term), '$message'(Term, Found, []), !, Lines = Found.
message_lines(Term, [Format-Arguments]) :-
    subsumes_term(format(_, _), Term), !,
    Term = format(Format, Arguments).
message_lines(Term, ['~w'-[Sentence]|Backtrace]) :-
    backtrace_lines(Term, Backtrace),
    (   subsumes_term(error(_, _), Term) -> '$exception_sentence'(Term, Sentence)
    ;   brief_text("unknown message: ~q", [Term], Sentence)
    ).

print_message_lines(Stream, Prefix, Lines) :-
    must_be(list, Lines),
    message_prefix(Prefix, Text),
    with_output_to(string(Message), maplist(print_message_item(Text), Lines)),
    ( last(Lines, Last), Last == flush -> Ending = "" ; Ending = "\n" ),
    format(Stream, "~w~w~w", [Text, Message, Ending]).

message_prefix(Prefix, _) :- var(Prefix), !, instantiation_error(Prefix).
message_prefix(kind(error), "ERROR: ") :- !.
message_prefix(kind(warning), "Warning: ") :- !.
message_prefix(kind(help), "") :- !.
message_prefix(kind(_), "% ") :- !.
message_prefix(Format-Arguments, Text) :- !, format(string(Text), Format, Arguments).
message_prefix(Format, Text) :- format(string(Text), Format, []).

print_message_item(_, Item) :- var(Item), !, instantiation_error(Item).
print_message_item(Prefix, nl) :- !, nl, write(Prefix).
print_message_item(_, Format-Arguments) :- !, format(Format, Arguments).
print_message_item(_, ansi(_, Format, Arguments)) :- !, format(Format, Arguments).
print_message_item(_, url(Place)) :- !, write(Place).
print_message_item(_, Item) :- memberchk(Item, [flush, at_same_line, begin(_, _), end(_)]), !.
print_message_item(_, Format) :- format(Format, []).

%!  brief_text(+Format, +Arguments, -String) is det.
%   As format/3, with each argument cut down to a size that can be read, and with letters for variables.
brief_text(Format, Arguments, String) :-
    maplist(abridged, Arguments, Abridged),
    copy_term_nat(Abridged, Named),
    numbervars(Named, 0, _, [singletons(true)]),
    format(string(String), Format, Named).

abridged(Term, Abridged) :- abridged(Term, Abridged, 40, _).

% The last two count the subterms that may still be shown.
abridged(Term, Term, Room0, Room) :- var(Term), !, Room is Room0 - 1.
abridged(Term, Abridged, Room0, Room) :- atomic(Term), !, abridged_atomic(Term, Abridged), Room is Room0 - 1.
abridged(_, ..., Room, Room) :- Room =< 0, !.
abridged(Term, Abridged, Room0, Room) :-
    compound_name_arity(Term, Name, Arity),
    Room1 is Room0 - 1,
    abridged_arguments(1, Arity, Term, Arguments, Room1, Room),
    abridged_atomic(Name, ShortName),
    compound_name_arguments(Abridged, ShortName, Arguments).

abridged_arguments(Position, Arity, _, [], Room, Room) :- Position > Arity, !.
abridged_arguments(Position, _, _, [...], Room, Room) :- Room =< 0, Position > 2, !.
abridged_arguments(Position, Arity, Term, [Abridged|Rest], Room0, Room) :-
    arg(Position, Term, Argument),
    abridged(Argument, Abridged, Room0, Room1),
    Next is Position + 1,
    abridged_arguments(Next, Arity, Term, Rest, Room1, Room).

abridged_atomic(Number, ...) :-
    rational(Number, Numerator, Denominator),
    msb(abs(Numerator) + Denominator) > 1000, !.
abridged_atomic(Text, Abridged) :-
    ( atom(Text) ; string(Text) ),
    sub_string(Text, 0, 400, After, Start),
    After > 0, !,
    ( atom(Text) -> atom_concat(Start, ..., Abridged) ; string_concat(Start, ..., Abridged) ).
abridged_atomic(Atomic, Atomic).
