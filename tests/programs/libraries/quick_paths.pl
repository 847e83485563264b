% Library predicates that do their usual work in C, at the edges where they hand back to Prolog.

%? nth0(3, [a, b|T], x), T = [_, R|Open], var(Open)
%= x
%? L = [a, b, c|L], nth1(1000, L, R)
%= a
%? nth1(4, [a, b, c], R)
%= failed
%? nth1(3, [a, b|c], R)
%= failed
%! I is 1 << 70, nth0(I, [a, b], R)
%= failed
%? freeze(T, T = [c, d]), nth0(3, [a, b|T], R)
%= d

%? length([a|T], 3), T = [X, Y], ( X \== Y -> R = distinct ; R = shared )
%= distinct
%? length(R, 0)
%= []
%? freeze(T, fail), length([a|T], 3)
%= failed
%! length(_, 100000000000000000000)
%= error(resource_error)

%? memberchk(f(R, 2), [1, "s", g(a, 2), f(a, 1), f(b, 2), f(c, 2)])
%= b
%? dif(R, a), memberchk(R-1, [a-1, b-2, c-1])
%= c
%? memberchk(1.5, [1, 2.5, 1.5]), \+ memberchk(1, [1.0]), R = yes
%= yes
%? memberchk(c, [a, b|T]), T = [R|_]
%= c
%? catch(memberchk(c, [a|b]), error(R, _), true)
%= type_error(list,b)
%! L = [a|L], catch(call_with_time_limit(0.01, memberchk(b, L)), _, R = stopped)
%= stopped

%? findall(X, between(1152921504606846974, 1152921504606846976, X), R)
%= [1152921504606846974,1152921504606846975,1152921504606846976]
%? findall(X, (dif(X, 0), between(-1, 1, X)), R)
%= [-1,1]

% Long lists are sorted by rank, and short ones by comparing. An insertion sort judges both.
inserted(X, [Y|Ys], [Y|Zs]) :- Y @=< X, !, inserted(X, Ys, Zs).
inserted(X, Ys, [X|Ys]).
sorts_well(Items) :- foldl(inserted, Items, [], Sorted), msort(Items, Found), Found == Sorted.
floats(Floats) :- findall(F, (between(1, 120, I), F is (I * 37 mod 101 - 50) * 10.0 ** (I mod 7 - 3)), Floats).

%? floats(Fs), Low is -inf, sorts_well([0.0, -0.0, Low, 5.0e-324|Fs]), R = yes
%= yes
%? floats(Fs), Nan is nan, sorts_well([1.0, Nan|Fs]), sorts_well([1.0, 1|Fs]), R = yes
%= yes
%? floats(Fs), findall(f(F, K), (member(K, [b, a]), member(F, Fs)), Terms), sorts_well(Terms), R = yes
%= yes
%? numlist(1, 200, Up), sort(0, @>=, Up, [R|_])
%= 200

% Wide characters fall on each side of the stretches in which text is made into a list.
%? findall(C, (between(1, 1500, I), J is I mod 4, nth0(J, [0'a, 233, 8364, 128512], C)), Codes), atom_codes(A, Codes), atom_codes(A, Back), Back == Codes, atom_chars(A, Chars), atom_chars(Same, Chars), Same == A, atom_length(A, R)
%= 1500
%? atom_chars('a\0\b', [_, C, _]), char_code(C, R)
%= 0
%? upcase_atom('`az{é', U), downcase_atom('@AZ[É', D), R = U-D
%= '`AZ{É'-'@az[é'
%? atomic_list_concat([1, -2.5, "s", 100000000000000000000], R)
%= '1-2.5s100000000000000000000'

%? dict_pairs(D, t, [d-1, b-2]), foldl([K, Old, New]>>put_dict(K, Old, K, New), [a, c, e, b, 7], D, Last), dict_pairs(Last, _, R)
%= [7-7,a-a,b-b,c-c,d-1,e-e]
%? dict_pairs(D, t, [a-1]), catch(put_dict(f(x), D, 1, _), error(type_error(_, R), _), true)
%= f(x)
%? catch(dict_pairs(_, t, [b-1, a-2, b-3]), error(R, _), true)
%= duplicate_key(b)

%? list_to_heap([3-c, 1-a, 2-b], H), is_heap(H), \+ is_heap(heap(t(a, 2, [t(b, 1, [])]), 2)), R = yes
%= yes
%? varnumbers(f('$VAR'(1), ['$VAR'(0), '$VAR'(1)], '$VAR'(x)), R), R = f(a, [b|_], _)
%= f(a,[b,a],'$VAR'(x))

% A long walk looks for a cycle only among the addresses that it has remembered.
ring(Length, Ring) :- numlist(1, Length, Items), append(Items, Ring, Ring).
%? ring(5000, A), ring(5000, B), A == B, A = B, ground(A), term_variables(A, R)
%= []
