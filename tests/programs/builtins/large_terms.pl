% Terms a million levels deep and lists of ten million go through the built-ins.
nested(0, _, Leaf, Leaf) :- !.
nested(Depth, Shape, Leaf, Term) :-
    wrapped(Shape, Leaf, Wrapped),
    Lower is Depth - 1,
    nested(Lower, Shape, Wrapped, Term).

wrapped(sum, Term, Term + 1).
wrapped(mixed, Term, f([-{Term}], a)).

%! nested(1000000, sum, 0, T), R is T, term_to_atom(T, Text), term_to_atom(U, Text), T == U
%= 1000000
%! nested(250000, mixed, X, T), format(string(S), "~k", [T]), term_string(U, S), T =@= U, term_singletons(T, [Y]), X == Y
%= true
%! nested(250000, mixed, _, T), duplicate_term(T, U), variant_hash(T, H), variant_hash(U, H), numbervars(T, 0, R), acyclic_term(T)
%= 1
%! nested(250000, mixed, T, T), with_output_to(string(S), print(T)), sub_string(S, 0, 16, _, R)
%= "@(S_1,[S_1=f([- "
%! format(codes(Codes), "~*c", [10000000, 0'a]), atom_codes(A, Codes), is_list(Codes), sort(Codes, Set), atom_length(A, N), R = Set-N
%= [97]-10000000
