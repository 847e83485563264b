% Guards only ask.
:- use_module(library(chr)).
:- chr_option(check_guard_bindings, on).
:- chr_constraint ask/2, yes/1, unwrap/1, double/2, other/1, either/2, holds/1, self/1, posts/1, late/1, mate/1,
                  watched/1, early/1, left/1, right/1.
answers(R) :- findall(A, find_chr_constraint(yes(A)), R).

ask(Goal, Result) <=> Goal | yes(Result).
unwrap(X) <=> X = f(Y) | yes(Y).
double(X, Y) <=> Y is 2 * X | yes(double).
other(X) <=> X \= a | yes(other).
either(X, Y) <=> ( X = a ; Y = b ) | yes(either).
holds(List) <=> member(a, List) | yes(holds).
self(X) <=> find_chr_constraint(self(X)) | yes(self).
posts(X) <=> yes(X) | true.
late(X), mate(Y) <=> X > 0, Y > 0 | yes(late).
watched(X) <=> nonvar(X) | yes(woken).
early(X), left(_), right(_) ==> var(X) | X = bound, yes(early).

%? unwrap(X), answers(Before), X = f(1), answers(After), R = Before-After
%= []-[1]
%? double(2, Y), answers(Before), Y = 4, answers(After), R = Before-After
%= []-[double]
%? double(2, 5), answers(R)
%= []
%! other(X), answers(Before), X = b, answers(After), R = Before-After
%= []-[other]
%? either(X, b), var(X), answers(R)
%= [either]
%? holds(List), answers(Before), List = [_, a], answers(After), R = Before-After
%= []-[holds]
%! ask(X = Y, aliased), X \== Y, answers(R)
%= []
%! watched(X), ask(\+ \+ X = 1, tried), answers(R)
%= [tried]
%! dif(X, a), other(X), answers(R)
%= [other]
%! ask(length(_, _), generated), answers(R)
%= []
%? self(1), answers(R)
%= [self]
%! posts(1)
%= error(permission_error)
%! catch(posts(1), _, true), yes(after), answers(R)
%= [after]
%! late(_), answers(R)
%= []
%? late(_), mate(1)
%= error(instantiation_error)
%? late(1.5), mate(1), answers(R)
%= [late]
%? left(1), right(1), right(2), early(_), answers(R)
%= [early]
