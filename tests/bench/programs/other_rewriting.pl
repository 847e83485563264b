% Symbolic differentiation, and generic bottom-up rewriting with =.. and maplist.
derive(x, 1) :- !.
derive(N, 0) :- number(N), !.
derive(A + B, D + E) :- derive(A, D), derive(B, E).
derive(A * B, D * B + A * E) :- derive(A, D), derive(B, E).
derive(sin(A), cos(A) * D) :- derive(A, D).
derive(cos(A), -1 * sin(A) * D) :- derive(A, D).

simplify(Term, Simple) :-
    (   compound(Term)
    ->  Term =.. [Name|Arguments], maplist(simplify, Arguments, Parts), Rebuilt =.. [Name|Parts],
        (   rewrite(Rebuilt, Better) -> Simple = Better ; Simple = Rebuilt )
    ;   Simple = Term
    ).

rewrite(0 + A, A).
rewrite(A + 0, A).
rewrite(0 * _, 0).
rewrite(_ * 0, 0).
rewrite(1 * A, A).
rewrite(A * 1, A).
rewrite(A + B, C) :- number(A), number(B), C is A + B.
rewrite(A * B, C) :- number(A), number(B), C is A * B.
rewrite(A + B, 2 * A) :- A == B.

size(Term, Before, After) :-
    (   compound(Term) -> functor(Term, _, Arity), Next is Before + 1, size_from(Arity, Term, Next, After)
    ;   After is Before + 1
    ).
size_from(0, _, Size, Size) :- !.
size_from(I, Term, Before, After) :- arg(I, Term, Part), size(Part, Before, Middle), J is I - 1, size_from(J, Term, Middle, After).

nth_derivative(0, Term, Term) :- !.
nth_derivative(N, Term, Result) :- derive(Term, D), simplify(D, Simple), M is N - 1, nth_derivative(M, Simple, Result).

sizes(10, 100).
setup(_).
bench(N, Total, Total) :-
    aggregate_all(sum(Size), (between(1, N, _), nth_derivative(6, sin(x * x) * cos(x + 1) * x, D), size(D, 0, Size)), Total).
