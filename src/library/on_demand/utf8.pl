% Text as bytes.
:- module('library(utf8)', [utf8_codes//1, string_bytes/3]).

utf8_codes([Code|Codes]) --> utf8_code(Code), !, utf8_codes(Codes).
utf8_codes([]) --> [].

utf8_code(Code) -->
    (   { var(Code) } -> [Lead], { nonvar(Lead), lead_bits(Lead, Count, High) }, decoded(Count, High, Code)
    ;   { Code < 0x80 } -> [Code]
    ;   { Count is (msb(Code) - 1) // 5, Lead is ((0xFF80 >> Count) /\ 0xFF) \/ (Code >> (6 * Count)) },
        [Lead], encoded(Count, Code)
    ).

% Count is that of the bytes to follow.
lead_bits(Lead, Count, High) :-
    (   Lead < 0x80 -> Count = 0, High = Lead
    ;   between(0xC0, 0xFD, Lead), Count is 6 - msb(Lead xor 0xFF), High is Lead /\ (0x3F >> Count)
    ).

decoded(0, Code, Code) --> !.
decoded(Count, High, Code) -->
    [Byte], { Byte >> 6 =:= 2, Left is Count - 1, Longer is (High << 6) \/ (Byte /\ 0x3F) },
    decoded(Left, Longer, Code).

encoded(0, _) --> !.
encoded(Count, Code) --> { Left is Count - 1, Byte is 0x80 \/ ((Code >> (6 * Left)) /\ 0x3F) }, [Byte], encoded(Left, Code).

string_bytes(String, Bytes, Encoding) :-
    must_be(oneof([utf8, text, iso_latin_1, octet, ascii]), Encoding),
    (   nonvar(String)
    ->  text_to_string(String, Text), string_codes(Text, Codes),
        ( encodes(Encoding, Codes, Found) -> Bytes = Found ; representation_error(encoding) )
    ;   must_be(list(between(0, 255)), Bytes),
        ( encodes(Encoding, Codes, Bytes) -> string_codes(String, Codes) ; syntax_error(illegal_multibyte_sequence) )
    ).

encodes(Encoding, Codes, Bytes) :-
    (   memberchk(Encoding, [utf8, text]) -> phrase(utf8_codes(Codes), Bytes)
    ;   Codes = Bytes, max_list([0|Codes], Highest), ( Encoding == ascii -> Highest < 128 ; Highest < 256 )
    ).
