% Reading JSON, as terms or as dicts. library(http/json) exports this, with the writer.
:- module('library(json_read)', [json_read/2, json_read/3, json_read_dict/2, json_read_dict/3]).

json_read(Stream, Term) :- json_read(Stream, Term, []).

json_read(Stream, Term, Options) :-
    option(string(Text), Options, atom),
    read_whole(Stream, pairs, Text, [null(@(null)), true(@(true)), false(@(false))], Options, Term).

json_read_dict(Stream, Dict) :- json_read_dict(Stream, Dict, []).

json_read_dict(Stream, Dict, Options) :-
    option(value_string_as(Text), Options, string),
    read_whole(Stream, dict(Options), Text, [null(null), true(true), false(false)], Options, Dict).

read_whole(Stream, Objects, Text, Defaults, Options, Value) :-
    append(Options, Defaults, Constants),
    next_token_start(Stream, First),
    (   First == end_of_file, option(end_of_file(Ending), Options), Ending \== error -> Value = Ending
    ;   json_value(First, Stream, form(Objects, Text, Constants), Found),
        Value = Found
    ).

refuse(Stream, Cause) :-
    line_count(Stream, Line),
    line_position(Stream, Column),
    character_count(Stream, Offset),
    throw(error(syntax_error(json(Cause)), stream(Stream, Line, Column, Offset))).

next_token_start(Stream, Character) :-
    get_char(Stream, Next),
    ( memberchk(Next, [' ', '\n', '\t', '\r']) -> next_token_start(Stream, Character) ; Character = Next ).

json_value('"', Stream, form(_, Type, _), Text) :- !,
    quoted_codes(Stream, Codes),
    text_as(Type, Codes, Text).
json_value('[', Stream, Form, Items) :- !, separated(json_value, ']', Stream, Form, Items).
json_value('{', Stream, Form, Object) :- !,
    separated(json_member, '}', Stream, Form, Members),
    arg(1, Form, Objects),
    make_object(Objects, Members, Object).
json_value(end_of_file, Stream, _, _) :- !, refuse(Stream, unexpected_end_of_file).
json_value(First, Stream, form(_, _, Constants), Value) :-
    word_rest(Stream, Rest),
    atom_chars(Word, [First|Rest]),
    (   memberchk(Word, [null, true, false]) -> Constant =.. [Word, Value], memberchk(Constant, Constants)
    ;   atom_codes(Word, Codes), phrase(json_number, Codes) -> number_codes(Value, Codes)
    ;   refuse(Stream, illegal_json)
    ).

word_rest(Stream, Characters) :-
    peek_char(Stream, Next),
    (   Next \== end_of_file, ( char_type(Next, alnum) ; memberchk(Next, ['.', +, -]) )
    ->  get_char(Stream, _), Characters = [Next|Rest], word_rest(Stream, Rest)
    ;   Characters = []
    ).

json_number -->
    ( "-" -> [] ; [] ), digits([_|_]),
    ( "." -> digits([_|_]) ; [] ),
    ( ( "e" ; "E" ) -> ( ( "+" ; "-" ) -> [] ; [] ), digits([_|_]) ; [] ).

separated(Reader, Closing, Stream, Form, Items) :-
    next_token_start(Stream, First),
    ( First == Closing -> Items = [] ; items_from(First, Reader, Closing, Stream, Form, Items) ).

items_from(First, Reader, Closing, Stream, Form, [Item|Items]) :-
    call(Reader, First, Stream, Form, Item),
    next_token_start(Stream, After),
    (   After == Closing -> Items = []
    ;   After == ',' -> next_token_start(Stream, Next), items_from(Next, Reader, Closing, Stream, Form, Items)
    ;   Closing == ']' -> refuse(Stream, illegal_array)
    ;   refuse(Stream, illegal_object)
    ).

json_member(First, Stream, Form, Key = Value) :-
    (   First == '"', quoted_codes(Stream, Codes), next_token_start(Stream, :) -> atom_codes(Key, Codes)
    ;   refuse(Stream, illegal_object)
    ),
    next_token_start(Stream, Next),
    json_value(Next, Stream, Form, Value).

make_object(pairs, Members, json(Members)).
make_object(dict(Options), Members, Dict) :-
    (   option(tag(Key), Options), selectchk(Key = Name, Members, Rest) -> atom_string(Tag, Name)
    ;   Rest = Members, ( option(default_tag(Default), Options) -> copy_term(Default, Tag) ; true )
    ),
    dict_create(Dict, Tag, Rest).

text_as(atom, Codes, Atom) :- atom_codes(Atom, Codes).
text_as(string, Codes, String) :- string_codes(String, Codes).
text_as(codes, Codes, Codes).

quoted_codes(Stream, Codes) :-
    get_code(Stream, Code),
    (   Code == 0'" -> Codes = []
    ;   Code == -1 -> refuse(Stream, eof_in_string)
    ;   ( Code == 0'\\ -> escaped_code(Stream, Meant) ; Meant = Code ),
        Codes = [Meant|Rest],
        quoted_codes(Stream, Rest)
    ).

escaped_code(Stream, Code) :-
    get_char(Stream, Letter),
    (   memberchk(Letter-Code, ['"'-0'", (\)-0'\\, (/)-0'/, b-0'\b, f-0'\f, n-0'\n, r-0'\r, t-0'\t]) -> true
    ;   Letter == u, code_unit(Stream, Unit), whole_code(Stream, Unit, Code) -> true
    ;   refuse(Stream, illegal_string_escape)
    ).

code_unit(Stream, Unit) :-
    read_string(Stream, 4, Text),
    string_codes(Text, Digits),
    Digits = [_, _, _, _],
    phrase(xinteger(Unit), Digits).

whole_code(Stream, Unit, Code) :-
    (   between(0xD800, 0xDBFF, Unit)
    ->  read_string(Stream, 2, "\\u"), code_unit(Stream, Low), between(0xDC00, 0xDFFF, Low),
        Code is 0x10000 + (Unit - 0xD800) << 10 + Low - 0xDC00
    ;   \+ between(0xDC00, 0xDFFF, Unit), Code = Unit
    ).
