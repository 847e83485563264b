% Writing JSON, and converting it to and from text.
:- module('library(http/json)',
          [ json_write/2, json_write/3, json_write_dict/2, json_write_dict/3, atom_json_term/3, atom_json_dict/3,
            is_json_term/1, is_json_term/2
          ]).

:- reexport(library(json_read)).

json_write(Stream, Term) :- json_write(Stream, Term, []).
json_write(Stream, Term, Options) :- write_whole(Stream, Term, [null(@(null)), true(@(true)), false(@(false))], Options).

json_write_dict(Stream, Dict) :- json_write_dict(Stream, Dict, []).
json_write_dict(Stream, Dict, Options) :- write_whole(Stream, Dict, [null(null), true(true), false(false)], Options).

atom_json_term(Text, Term, Options) :- converted(Text, Term, json_read, json_write, Options).
atom_json_dict(Text, Dict, Options) :- converted(Text, Dict, json_read_dict, json_write_dict, Options).

converted(Text, Value, Reader, Writer, Options) :-
    (   nonvar(Text) -> setup_call_cleanup(open_string(Text, Stream), call(Reader, Stream, Value, Options), close(Stream))
    ;   option(as(Type), Options, atom),
        Sink =.. [Type, Text],
        with_output_to(Sink, ( current_output(Stream), call(Writer, Stream, Value, Options) ))
    ).

is_json_term(Term) :- is_json_term(Term, []).
is_json_term(Term, Options) :-
    append(Options, [null(@(null)), true(@(true)), false(@(false))], All),
    catch(value_tree(All, Term, _), error(_, _), fail).

write_whole(Stream, Value, Defaults, Options) :-
    append(Options, Defaults, All),
    must_be(acyclic, Value),
    value_tree(All, Value, Tree),
    option(width(Width), Options, 72),
    option(step(Step), Options, 2),
    option(indent(Indent), Options, 0),
    phrase(laid_out(Tree, Indent, Step, Width), Pieces),
    atomics_to_string(Pieces, Text),
    write(Stream, Text).

% A tree is text(Text), or group(Opening, Closing, Length, Items) with items Label-Tree. Length is that on one line.
value_tree(Options, Value, Tree) :-
    must_be(nonvar, Value),
    (   member(Word, [null, true, false]), Constant =.. [Word, Written], option(Constant, Options), Written == Value
    ->  Tree = text(Word)
    ;   is_list(Value) -> maplist(element_item(Options), Value, Items), group("[", "]", Items, Tree)
    ;   object_members(Value, Options, Members) -> maplist(member_item(Options), Members, Items), group("{", "}", Items, Tree)
    ;   integer(Value) -> Tree = text(Value)
    ;   number(Value), abs(Value) < inf -> Float is float(Value), Tree = text(Float)
    ;   ( atom(Value) ; string(Value) ; option(serialize_unknown(true), Options) ) -> quoted(Value, Text), Tree = text(Text)
    ;   type_error(json_term, Value)
    ).

object_members(json(Members), _, Members) :- !, must_be(list, Members).
object_members(Dict, Options, Members) :-
    is_dict(Dict),
    dict_pairs(Dict, Tag, Pairs),
    ( nonvar(Tag), option(tag(Key), Options), Key \== '' -> Members = [Key-Tag|Pairs] ; Members = Pairs ).

element_item(Options, Value, ""-Tree) :- value_tree(Options, Value, Tree).

member_item(Options, Member, Label-Tree) :-
    must_be(compound, Member),
    ( ( Member = (Key = Value) ; Member = Key-Value ; Member =.. [Key, Value] ) -> true ; type_error(pair, Member) ),
    quoted(Key, Quoted),
    string_concat(Quoted, ":", Label),
    value_tree(Options, Value, Tree).

group(Opening, Closing, Items, group(Opening, Closing, Length, Items)) :- foldl(add_length, Items, 1, Length).

add_length(Label-Tree, Before, After) :-
    string_length(Label, Labelled),
    ( Tree = text(Text) -> atom_length(Text, Own) ; Tree = group(_, _, Inner, _), Own is Inner + 1 ),
    After is Before + Labelled + Own + 2.

quoted(Value, Quoted) :-
    format(codes(Codes), "~w", [Value]),
    phrase(escaped(Codes), Escaped),
    format(string(Quoted), "\"~s\"", [Escaped]).

escaped([]) --> [].
escaped([Code|Codes]) -->
    (   { memberchk(Code-Letter, [0'"-0'", 0'\\-0'\\, 0'\b-0'b, 0'\f-0'f, 0'\n-0'n, 0'\r-0'r, 0'\t-0't]) } -> "\\", [Letter]
    ;   { Code < 32 } -> { format(codes(Escape), "\\u~|~`0t~16r~4+", [Code]) }, Escape
    ;   { Code == 0'<, Codes = [0'/|_] } -> "<\\"
    ;   [Code]
    ),
    escaped(Codes).

laid_out(text(Text), _, _, _) --> [Text].
laid_out(group(Opening, Closing, Length, Items), Indent, Step, Width) -->
    [Opening],
    (   { Items == [] } -> []
    ;   { Width == 0 ; Indent + Length < Width }
    ->  items(Items, inline, Indent, Step, 0),
        ( { Closing == "]" } -> [" "] ; [] )
    ;   { Inner is Indent + Step },
        new_line(Inner), items(Items, below, Inner, Step, Width), new_line(Indent)
    ),
    [Closing].

items([Label-Tree|Items], Placing, Indent, Step, Width) -->
    [Label],
    ( { Tree = group(_, _, _, _), ( Placing == inline ; Label \== "" ) } -> [" "] ; [] ),
    laid_out(Tree, Indent, Step, Width),
    (   { Items == [] } -> []
    ;   ( { Placing == inline } -> [", "] ; [","], new_line(Indent) ),
        items(Items, Placing, Indent, Step, Width)
    ).

new_line(Indent) --> { format(string(Text), "~n~*c", [Indent, 0'\s]) }, [Text].
