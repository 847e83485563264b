% A chart parser for an ambiguous, left-recursive grammar: tables over list suffixes.
:- table sentence//0, noun_phrase//0, verb_phrase//0, place//0.
sentence --> noun_phrase, verb_phrase.
sentence --> sentence, place.
sentence --> sentence, [and], sentence.
noun_phrase --> [the], noun.
noun_phrase --> noun_phrase, place.
noun_phrase --> noun_phrase, [and], noun_phrase.
verb_phrase --> [saw], noun_phrase.
verb_phrase --> verb_phrase, place.
place --> [Word], { memberchk(Word, [in, near, with]) }, noun_phrase.
noun --> [Word], { memberchk(Word, [cat, park, lens]) }.

places(0, []) :- !.
places(N, [Link, the, Noun|Words]) :-
    I is N mod 4, nth0(I, [in, near, with, and], Link),
    J is N mod 3, nth0(J, [cat, park, lens], Noun),
    M is N - 1, places(M, Words).

sizes(120, 258).
setup(_).
bench(N, Work, Count) :-
    places(N, Words),
    findall(x, sentence([the, cat, saw, the, park|Words], _), Xs), length(Xs, Count), Work is N * N * N.
