% Grammar rules, and rules written with =>.
greeting --> [hello], name.
name --> [world].
name --> "you".

peek(X), [X] --> [X].
anything([]) --> [].
anything([X|Xs]) --> [X], anything(Xs).
not_a --> \+ [a], [_].
choice(R) --> ( [a] -> { R = first } ; [b] | { R = neither } ).
committed --> !, [x].
committed --> [].
item(X, [X|Rest], Rest).
called(X) --> call(item, X).
given(Body) --> Body, lists:[end].
open_list(Tail) --> [a|Tail].

size([], Size) => Size = 0.
size([_|Rest], Size) => size(Rest, Smaller), Size is Smaller + 1.

kind(X, X, Kind) => Kind = same.
kind(X, _, Kind), integer(X) => Kind = integer.
kind(f(_), _, Kind) => Kind = compound.
kind(_, _, Kind) => Kind = other.

%? phrase(greeting, [hello, R])
%= world
%? phrase(greeting, [hello|`you`], R)
%= []
%? phrase(peek(X), [a, b], Rest), R = X-Rest
%= a-[a,b]
%? findall(X, phrase(anything(X), [1, 2], _), R)
%= [[],[1],[1,2]]
%? findall(X, (member(X, [a, b]), phrase(not_a, [X])), R)
%= [b]
%? phrase(choice(A), [a]), phrase(choice(B), []), R = A-B
%= first-neither
%? phrase(committed, [y], [y])
%= failed
%? phrase((called(R), [b]), [a, b])
%= a
%! phrase(given(([a] ; [b])), R)
%= [a,end]
%? phrase(open_list([b]), R)
%= [a,b]
%? phrase(_, [])
%= error(instantiation_error)
%? phrase(name, word)
%= error(type_error)
%? phrase(([a], 1), [b])
%= error(type_error)
%? dcg_translate_rule(([a] --> b), _)
%= error(permission_error)
%? dcg_translate_rule((a --> b, c), R), numbervars(R, 0, _)
%= a(A,B):-b(A,C),c(C,B)

%? size([a, b], R)
%= 2
%? catch(size(_, _), error(existence_error(R, _), _), true)
%= matching_rule
%? findall(K, (member(X-Y, [A-A, 1-2, f(x)-2, _-_]), kind(X, Y, K)), R)
%= [same,integer,compound,other]
%? assertz((late(a) => true)), assertz((late(b) => true)), late(b), catch(late(_), error(existence_error(R, _), _), true)
%= matching_rule
