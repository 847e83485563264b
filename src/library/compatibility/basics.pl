% What XSB's built-ins and its modules basics and listutil have beyond the libraries of SWI-Prolog.
:- module(basics,
          [ ith/3, delete_ith/4, for/3, absmember/2, absmerge/3, closetail/1, comma_to_list/2, comma_member/2,
            comma_length/2, fail_if/1, real/1, structure/1, is_attv/1, is_charlist/1, abort/1,
            fmt_write/2, fmt_write/3, fmt_write_string/3
          ]).

:- meta_predicate fail_if(0).

ith(Index, List, Item) :- nth1(Index, List, Item).
delete_ith(Index, List, Item, Rest) :- nth1(Index, List, Item, Rest).

for(Number, From, To) :-
    (   From =< To -> between(From, To, Number)
    ;   between(To, From, Step),
        Number is From + To - Step
    ).

absmember(Item, List) :- has_identical(List, Item).

absmerge(List, Other, Merged) :-
    exclude(has_identical(Other), List, New),
    append(New, Other, Merged).

closetail(List) :- '$list_end'(List, _, []).

comma_to_list(Conjunction, Items) :- comma_list(Conjunction, Items).
comma_member(Item, Conjunction) :- comma_list(Conjunction, Items), member(Item, Items).
comma_length(Conjunction, Length) :- comma_list(Conjunction, Items), length(Items, Length).

fail_if(Goal) :- \+ Goal.

real(Term) :- float(Term).
structure(Term) :- compound(Term).
is_attv(Term) :- attvar(Term).
is_charlist(Term) :- is_of_type(codes, Term).

abort(Message) :- throw(error(misc_error(Message), _)).

% Formats in the style of C's printf. The values are the arguments of a term, or one atomic value.
fmt_write(Format, Values) :-
    current_output(Stream),
    fmt_write(Stream, Format, Values).

fmt_write(Stream, Format, Values) :-
    fmt_write_string(Text, Format, Values),
    write(Stream, Text).

fmt_write_string(Text, Format, Values) :-
    ( compound(Values) -> Values =.. [_|Items] ; Items = [Values] ),
    string_chars(Format, Characters),
    printf_parts(Characters, Items, Parts),
    atomic_list_concat(Parts, Text).

printf_parts([], _, []).
printf_parts([Character|Characters], Items, [Part|Parts]) :-
    (   Character \== '%' -> Part = Character, printf_parts(Characters, Items, Parts)
    ;   Characters = ['%'|Rest] -> Part = '%', printf_parts(Rest, Items, Parts)
    ;   Items = [Item|Others], printf_conversion(Characters, Item, Part, Rest)
    ->  printf_parts(Rest, Others, Parts)
    ;   throw(error(format('a conversion is unknown, or has no value'), _))
    ).

printf_conversion(Characters, Item, Padded, Rest) :-
    (   Characters = [-|Sized] -> Layout = "~w~t~*|"
    ;   Characters = ['0'|Sized] -> Layout = "~`0t~w~*|"
    ;   Sized = Characters, Layout = "~t~w~*|"
    ),
    printf_number(Sized, 0, Width, Precise),
    (   Precise = ['.'|Digits] -> printf_number(Digits, 0, Precision, Letters)
    ;   Precision = 6, Letters = Precise
    ),
    ( Letters = [l, Letter|Rest] -> true ; Letters = [Letter|Rest] ),
    memberchk(Letter-Directive-Arguments,
              [ d-"~d"-[Item], i-"~d"-[Item], x-"~16r"-[Item], o-"~8r"-[Item], c-"~c"-[Item], s-"~w"-[Item],
                'S'-"~w"-[Item], f-"~*f"-[Precision, Item], e-"~*e"-[Precision, Item],
                g-"~*g"-[Precision, Item]
              ]),
    format(string(Text), Directive, Arguments),
    format(string(Padded), Layout, [Text, Width]).

printf_number(Characters, Number0, Number, Rest) :-
    (   Characters = [Digit|More], char_type(Digit, digit(Weight))
    ->  Number1 is 10 * Number0 + Weight,
        printf_number(More, Number1, Number, Rest)
    ;   Number = Number0,
        Rest = Characters
    ).
