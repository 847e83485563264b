% Everyday library code: text, sorting, balanced trees, higher-order calls, exceptions and floats.
word(I, Word) :- Key is I * 7919 mod 5003, format(atom(Word), "w~d", [Key]).
count_word(Word, Before, After) :-
    ( get_assoc(Word, Before, Old) -> New is Old + 1 ; New = 1 ), put_assoc(Word, Before, New, After).
score(Word-Count, Score) :-
    atom_codes(Word, [_|Digits]), number_codes(Key, Digits),
    catch(Score is sqrt(Count) / (Key mod 50), error(evaluation_error(_), _), Score = 0.0).

turn(Top) :-
    numlist(1, 20000, Numbers), maplist(word, Numbers, Words),
    empty_assoc(Empty), foldl(count_word, Words, Empty, Counts), assoc_to_list(Counts, Pairs),
    maplist(score, Pairs, Scores), include([S]>>(S > 0.1), Scores, Large), msort(Large, Sorted),
    findall(Count-Group, bagof(Word, member(Word-Count, Pairs), Group), Groups),
    length(Sorted, A), length(Groups, B), Top is A + B.

sizes(10, 100).
setup(_).
bench(N, N, Total) :- aggregate_all(sum(Top), (between(1, N, _), turn(Top)), Total).
