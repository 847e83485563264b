% The grammar rules that programs for Scryer and Trealla Prolog use, over lists of characters.
:- module('library(dcgs)', [seq//1, seqq//1, (...)//0, format_//2, phrase_to_stream/2], [needs_import]).

:- meta_predicate phrase_to_stream(//, +).

seq([]) --> [].
seq([Item|Items]) --> [Item], seq(Items).

seqq([]) --> [].
seqq([Items|Lists]) --> seq(Items), seqq(Lists).

... --> [] | [_], ... .

format_(Format, Arguments, Characters, Tail) :- format(chars(Characters, Tail), Format, Arguments).

phrase_to_stream(Grammar, Stream) :-
    once(phrase(Grammar, Characters)),
    % A literal in a rule gives codes here.
    forall(member(Item, Characters), ( integer(Item) -> put_code(Stream, Item) ; put_char(Stream, Item) )).
