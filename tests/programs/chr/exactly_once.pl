% However constraints are posted, bound, removed or taken through an encoding, a propagation rule fires exactly
% once on each combination that matches in the end. The oracle tries every combination of the final store.
:- chr_constraint p/3, q/3, drop/1, fired/1.
p(I, X, _), q(J, X, _) ==> fired(join(I, J)).
p(I, X, Y), p(J, Y, X) ==> fired(swap(I, J)).
q(I, f(X, _), _), p(J, _, X) ==> fired(part(I, J)).
p(I, X, _), q(J, _, Y) ==> integer(X), integer(Y), X < Y | fired(less(I, J)).
q(I, X, Y), q(J, Y, Z), p(K, Z, X) ==> fired(cycle(I, J, K)).
q(I, X, _) ==> is_settled(X) | fired(settled(I)).
p(I, 0, Y) ==> integer(I) | q(child(I), Y, 1).
drop(I) \ p(I, _, _) <=> true.
drop(I) \ q(I, _, _) <=> true.

is_settled(X) :- ground(X).

expected(Store, join(I, J)) :- member(p(I, X, _), Store), member(q(J, Y, _), Store), X == Y.
expected(Store, swap(I, J)) :- select(p(I, X, Y), Store, Rest), member(p(J, A, B), Rest), X-Y == B-A.
expected(Store, part(I, J)) :-
    member(q(I, F, _), Store), nonvar(F), F = f(X, _), member(p(J, _, Y), Store), X == Y.
expected(Store, less(I, J)) :-
    member(p(I, X, _), Store), integer(X), member(q(J, _, Y), Store), integer(Y), X < Y.
expected(Store, cycle(I, J, K)) :-
    select(q(I, X, Y), Store, Rest), member(q(J, A, Z), Rest), A == Y, member(p(K, B, C), Rest), B-C == Z-X.
expected(Store, settled(I)) :- member(q(I, X, _), Store), ground(X).

draw(Bound, Number, Seed0, Seed) :- Seed is Seed0 * 48271 mod 2147483647, Number is (Seed >> 8) mod Bound.

value(Variables, Value) -->
    draw(10, Kind),
    draw(4, Which),
    { nth0(Which, Variables, Variable) },
    { Kind < 4 -> Value = Which ; Kind < 9 -> Value = Variable ; Value = f(Variable, 0) }.

act(Variables, Step) -->
    draw(20, Kind), draw(Step, Earlier), value(Variables, X), value(Variables, Y),
    { perform(Kind, Step, Earlier, Variables, X, Y) }.

perform(Kind, Step, Earlier, Variables, X, Y) :-
    (   Kind < 7 -> p(Step, X, Y)
    ;   Kind < 14 -> q(Step, X, Y)
    ;   Kind < 16 -> drop(Earlier)
    ;   Kind < 17 -> ignore(unify_with_occurs_check(X, Y))
    ;   Kind < 18 -> \+ \+ ( p(undone, X, Y), ignore(Variables = [0, 1, 1, 0]) )
    ;   true
    ).

acts(Variables, From, To) --> { numlist(From, To, Steps) }, foldl(act(Variables), Steps).

agrees(Seed) :-
    length(Variables, 4),
    findall(Variables-Goals-History-Next,
            ( acts(Variables, 1, 25, Seed, Next), '$chr_encode'(Variables, Goals, History) ),
            [Copies-Goals-History-Next]),
    acts(Variables, 26, 35, Next, Later),
    Copies = Variables,
    '$chr_restore'(Goals, History),
    acts(Variables, 36, 60, Later, _),
    '$chr_goals'(Variables, All),
    exclude(subsumes_term(fired(_)), All, Store),
    findall(Firing, expected(Store, Firing), Expected),
    findall(Firing, ( member(fired(Firing), All), forall(arg(_, Firing, I), survives(Store, I)) ), Found),
    Expected \== [],
    msort(Expected, Sorted),
    msort(Found, Sorted).

survives(Store, Name) :- member(Constraint, Store), Constraint \= drop(_), arg(1, Constraint, Name), !.

%! findall(Seed, ( between(1, 40, N), Seed is N * 7919, \+ agrees(Seed) ), R)
%= []
