% Common non-terminals over lists of character codes: library(dcg/basics).
:- module(dcg_basics,
          [ white/2, whites/2, blank/2, blanks/2, blanks_to_nl/2, nonblank/3, nonblanks/3, eos/2, eol/2,
            remainder/3, string/3, string_without/4, alpha_to_lower/3, digit/3, digits/3, xdigit/3, xdigits/3,
            integer/3, xinteger/3, float/3, number/3, atom/3, csym/3, csymf/3, prolog_var_name/3
          ]).

code_of_type(Type, Code, [Code|Rest], Rest) :-
    nonvar(Code),
    code_type(Code, Type).

codes_of_type(Type, Codes, Text, Rest) :-
    (   code_of_type(Type, Code, Text, Next)
    ->  Codes = [Code|More],
        codes_of_type(Type, More, Next, Rest)
    ;   Codes = [],
        Rest = Text
    ).

white(Text, Rest) :- code_of_type(white, _, Text, Rest).
whites(Text, Rest) :- codes_of_type(white, _, Text, Rest).
blank(Text, Rest) :- code_of_type(space, _, Text, Rest).
blanks(Text, Rest) :- codes_of_type(space, _, Text, Rest).
nonblank(Code, Text, Rest) :- code_of_type(graph, Code, Text, Rest).
nonblanks(Codes, Text, Rest) :- codes_of_type(graph, Codes, Text, Rest).
digit(Code, Text, Rest) :- code_of_type(digit, Code, Text, Rest).
digits(Codes, Text, Rest) :- codes_of_type(digit, Codes, Text, Rest).
csym(Code, Text, Rest) :- code_of_type(csym, Code, Text, Rest).
csymf(Code, Text, Rest) :- code_of_type(csymf, Code, Text, Rest).

prolog_var_name(Name, Text, Rest) :-
    code_of_type(prolog_var_start, First, Text, Next),
    codes_of_type(prolog_identifier_continue, Others, Next, Rest),
    atom_codes(Name, [First|Others]).

xdigit(Weight, Text, Rest) :- code_of_type(xdigit(Weight), _, Text, Rest).

xdigits(Weights, Text, Rest) :-
    (   xdigit(Weight, Text, Next)
    ->  Weights = [Weight|More],
        xdigits(More, Next, Rest)
    ;   Weights = [],
        Rest = Text
    ).

eos([], []).

remainder(Text, Text, []).

eol(Text, Rest) :-
    (   Text = [0'\n|Next] -> Rest = Next
    ;   Text = [0'\r, 0'\n|Next] -> Rest = Next
    ;   eos(Text, Rest)
    ).

blanks_to_nl(Text, Rest) :-
    (   Text = [0'\n|Next] -> Rest = Next
    ;   blank(Text, Next) -> blanks_to_nl(Next, Rest)
    ;   eos(Text, Rest)
    ).

string(Codes, Text, Rest) :- append(Codes, Rest, Text).

string_without(Ends, Codes, Text, Rest) :-
    (   string(Ends)
    ->  string_codes(Ends, EndCodes),
        string_without(EndCodes, Codes, Text, Rest)
    ;   Text = [Code|Next], \+ memberchk(Code, Ends)
    ->  Codes = [Code|More],
        string_without(Ends, More, Next, Rest)
    ;   Codes = [],
        Rest = Text
    ).

alpha_to_lower(Lower, [Code|Rest], Rest) :-
    (   var(Code) -> Code = Lower
    ;   code_type(Code, alpha),
        ( code_type(Code, upper(Found)) -> Lower = Found ; Lower = Code )
    ).

emit_formatted(Format, Value, Text, Rest) :-
    format(atom(Atom), Format, [Value]),
    atom_codes(Atom, Codes),
    append(Codes, Rest, Text).

atom(Atom, Text, Rest) :-
    nonvar(Atom),
    emit_formatted("~w", Atom, Text, Rest).

integer(Integer, Text, Rest) :-
    (   integer(Integer) -> emit_formatted("~d", Integer, Text, Rest)
    ;   signed_digits(Codes, [], Text, Rest),
        number_codes(Integer, Codes)
    ).

xinteger(Integer, Text, Rest) :-
    (   integer(Integer) -> emit_formatted("~16r", Integer, Text, Rest)
    ;   xdigits([First|Weights], Text, Rest),
        foldl(add_hex_digit, Weights, First, Integer)
    ).

add_hex_digit(Weight, Before, After) :- After is Before * 16 + Weight.

float(Float, Text, Rest) :-
    (   float(Float) -> emit_formatted("~w", Float, Text, Rest)
    ;   number(Number, Text, Rest),
        Float is float(Number)
    ).

number(Number, Text, Rest) :-
    (   nonvar(Number) -> emit_formatted("~w", Number, Text, Rest)
    ;   signed_digits(Codes, Fraction, Text, AfterDigits),
        (   AfterDigits = [0'.|AfterPoint], some_digits(Decimals, Exponent, AfterPoint, AfterFraction)
        ->  Fraction = [0'.|Decimals]
        ;   Fraction = Exponent,
            AfterFraction = AfterDigits
        ),
        (   AfterFraction = [Mark|AfterMark], memberchk(Mark, `eE`), signed_digits(Power, [], AfterMark, End)
        ->  Exponent = [0'e|Power]
        ;   Exponent = [],
            End = AfterFraction
        ),
        Rest = End,
        number_codes(Number, Codes)
    ).

signed_digits(Codes, Tail, Text, Rest) :-
    (   Text = [0'-|Next] -> Codes = [0'-|Digits]
    ;   Text = [0'+|Next] -> Codes = Digits
    ;   Next = Text, Codes = Digits
    ),
    some_digits(Digits, Tail, Next, Rest).

some_digits([First|Codes], Tail, Text, Rest) :-
    digits([First|Digits], Text, Rest),
    append(Digits, Tail, Codes).
