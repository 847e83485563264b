% Atoms, strings and characters.
repeated(Count, Text, Atom) :- findall(Text, between(1, Count, _), Parts), atomic_list_concat(Parts, Atom).

count_by_position(Text, Character, Count) :-
    string_length(Text, Length),
    aggregate_all(count, (between(1, Length, At), Before is At - 1, sub_atom(Text, Before, 1, _, Character)), Count).

%? atom_codes(A, `né`), atom_chars(12.5, B), atom_length(日本語, C), char_code(D, 0x3b1), R = [A, B, C, D]
%= [né,['1','2','.','5'],3,α]
%? atom_chars(A, ['1']), name(B, `1`), name(C, ` 1`), atom_number('0x1A', D), number_codes(E, ` -3`), R = [A, B, C, D, E]
%= ['1',1,' 1',26,-3]
%? atom_chars(abc, [a|R])
%= [b,c]
%? atom_codes(abc, [a, b, c]), atom_string(42, "42"), string_chars(a, a), number_codes(1, `01`)
%= true
%? atom_codes(A, [0'a, 0, 0'b]), atom_length(A, R)
%= 3
%? atom_number('12abc', R)
%= failed
%? atom_number(R, 1r3)
%= '1r3'
%? string_to_atom(S, 12), string_codes(T, [a]), text_to_string([0'b], U), number_string(N, "7"), R = [S, T, U, N]
%= ["12","a","b",7]
%? catch(atom_codes(_, [0'a|_]), error(R, _), true)
%= instantiation_error
%? catch(atom_codes(_, [1, a]), error(R, _), true)
%= type_error(character_code,a)
%? catch(atom_chars(_, [a, 1]), error(R, _), true)
%= type_error(character,1)
%? catch(atom_chars(_, [a|b]), error(R, _), true)
%= type_error(list,[a|b])
%? catch(atom_length(f(x), _), error(R, _), true)
%= type_error(text,f(x))
%? catch(atom_length(a, a), error(R, _), true)
%= type_error(integer,a)
%? catch(number_codes(_, `3 `), error(R, _), true)
%= syntax_error(illegal_number)
%? catch(char_code(_, 0xD800), error(R, _), true)
%= type_error(character_code,55296)
%? findall(A+B, atom_concat(A, B, aéb), R)
%= [''+aéb,a+éb,aé+b,aéb+'']
%? atom_concat(A, b, éb), atom_concat(1, B, 12), string_concat(a, 1.5, C), R = [A, B, C]
%= [é,'2',"a1.5"]
%? atom_concat(abc, _, ab)
%= failed
%? atom_concat(_, abc, bc)
%= failed
%? findall(X, atom_concat(X, X, abab), R)
%= [ab]
%? catch(atom_concat(a, _, _), error(R, _), true)
%= instantiation_error
%? catch(atom_concat(f(x), a, _), error(R, _), true)
%= type_error(atomic,f(x))
%! text_concat(a, "b", A), text_concat(`a`, b, B), text_concat(C, b, ab), R = [A, B, C]
%= ["ab",[97,98],a]
%? findall(B-L-S, sub_atom(aé, B, L, _, S), R)
%= [0-0-'',0-1-a,0-2-aé,1-0-'',1-1-é,2-0-'']
%? findall(B-A, sub_atom(éaéaéa, B, _, A, éaé), R)
%= [0-3,2-1]
%? findall(B, sub_atom(ab, B, _, _, ''), R)
%= [0,1,2]
%? findall(S, sub_string(hello, _, 2, _, S), R)
%= ["he","el","ll","lo"]
%? findall(S, sub_atom(hello, _, _, 2, S), R)
%= [hel,el,l,'']
%? findall(S, sub_atom(hello, 3, _, _, S), R)
%= ['',l,lo]
%? findall(S, sub_atom(hello, N, N, _, S), R)
%= ['',e,ll]
%? sub_atom(hello, 1, 1, 1, R)
%= failed
%? sub_atom(hello, 6, _, _, R)
%= failed
%? sub_atom(hello, _, 2, _, hel)
%= failed
%? sub_atom(hello, _, _, 0, hhello)
%= failed
%? sub_atom(hello, _, 6, 0, R)
%= failed
%? catch(sub_atom(abc, -1, _, _, _), error(R, _), true)
%= domain_error(not_less_than_zero,-1)
%! repeated(100000, aé, A), atom_string(A, S), count_by_position(A, é, X), count_by_position(S, a, Y), R = X-Y
%= 100000-100000
%? findall(C, (member(T, [éa, aé]), repeated(99, T, A), atom_string(A, S), string_code(102, S, C)), R)
%= [97,233]
%? atomic_list_concat([a, "b", 1, 2.0], A), atomic_list_concat([a, b], ', ', B), atomic_list_concat(C, é, éaé), R = [A, B, C]
%= ['ab12.0','a, b',['',a,'']]
%? atomic_list_concat([a, R], -, 'a-1')
%= '1'
%? catch(atomic_list_concat([a, _], _), error(R, _), true)
%= instantiation_error
%? catch(atomic_list_concat(_, '', abc), error(R, _), true)
%= domain_error(non_empty_atom,'')
%? catch(atomic_list_concat([f(x)], _), error(R, _), true)
%= type_error(text,f(x))
%? split_string("a,,b,", ",", "", A), split_string("/a//b/", "/", "/", B), split_string("  a b ", "", " ", C), R = [A, B, C]
%= [["a","","b",""],["a","b"],["a b"]]
%? split_string("«a»→«b»", "→", "«»", A), split_string("", ",", "", B), split_string(" , ", ",", " ", C), R = [A, B, C]
%= [["a","b"],[""],["",""]]
%? upcase_atom('straße é', A), string_lower("ÀB", B), normalize_space(atom(C), "  a \n b "), R = [A, B, C]
%= ['STRAßE É',"àb",'a b']
%? findall(T, (member(T, [alpha, alnum, csym, digit, punct, graph, space, upper, lower]), char_type('_', T)), R)
%= [csym,punct,graph]
%? char_type(A, to_lower('Q')), char_type('Q', upper(B)), code_type(0'f, xdigit(C)), char_type(D, digit(5)), R = [A, B, C, D]
%= [q,q,15,'5']
%? char_type(é, lower(R)), char_type(é, alpha), \+ char_type('1', alpha)
%= 'É'
%? findall(C, char_type(C, digit(_)), R)
%= ['0','1','2','3','4','5','6','7','8','9']
%? code_type(-1, end_of_file), \+ code_type(-1, alpha), \+ code_type(-1, space)
%= true
%? catch(char_type(a, vowel), error(R, _), true)
%= type_error(char_type,vowel)
%? term_to_atom(f(A, B, C), 'f(X, Y, X)'), A == C, A \== B, term_to_atom('a b'+"s", R)
%= '\'a b\'+"s"'
%? atom_to_term('p(X, _Y, _)', p(1, 2, 3), R)
%= ['X'=1,'_Y'=2]
%? term_string(R, "\"ab\"", [double_quotes(chars)])
%= [a,b]
%? term_string(_, "f(X, Y, X)", [singletons([R = _])])
%= 'Y'
%? catch(term_to_atom(_, 'a b'), error(R, _), true)
%= syntax_error(operator_expected)
