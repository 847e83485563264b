% Terms: taking apart, sorting, hashing, and changing in place.
:- table shared/1.
shared(counter(0)).

doubled(0, Leaf, Leaf) :- !.
doubled(Depth, Leaf, f(Half, Half)) :- Lower is Depth - 1, doubled(Lower, Leaf, Half).

% Long lists are sorted by rank. Each way of making keys must give the order that comparing gives.
key(integer, N, Key) :- Key is (N - 50) * 1000003 ** (N mod 3).
key(atom, N, Key) :- Start is N mod 9, sub_atom(aaaaaaaaé, Start, _, 0, Prefix), atom_concat(Prefix, N, Key).
key(nested, N, [f(Tens)-N]) :- Tens is N // 10.
key(mixed, N, Key) :- nth0(Kind, [N, f(N), g(N), [], a, 1.5], Key), Kind =:= N mod 6.

by_comparing(Direction, Order, Key1-Place1, Key2-Place2) :-
    (   Direction == (@=<)
    ->  compare(Order, Key1-Place1, Key2-Place2)
    ;   compare(Order, Key2-Place1, Key1-Place2)
    ).

sorts_alike(Kind, Direction) :-
    findall(Key-Place, (between(1, 130, Place), N is Place * 37 mod 101, key(Kind, N, Key)), Pairs),
    sort(1, Direction, Pairs, Sorted),
    predsort(by_comparing(Direction), Pairs, Sorted).

%? forall((member(Kind, [integer, atom, nested, mixed]), member(Direction, [@=<, @>=])), sorts_alike(Kind, Direction))
%= true
%? compound_name_arguments(A, f, []), compound_name_arity(A, B, C), compound_name_arguments(D, '[|]', [a, b]), R = [A, B, C, D]
%= [f(),f,0,[a|b]]
%? catch(functor(f(), _, _), error(R, _), true)
%= domain_error(compound_non_zero_arity,f())
%? catch(functor(_, 1, 1), error(R, _), true)
%= type_error(atom,1)
%? catch(functor(_, f, -1), error(R, _), true)
%= domain_error(not_less_than_zero,-1)
%? catch(_ =.. [f(x)], error(R, _), true)
%= type_error(atomic,f(x))
%? catch(f(x) =.. a, error(R, _), true)
%= type_error(list,a)
%? keysort([b-1, a-2, b-0, a-1], R)
%= [a-2,a-1,b-1,b-0]
%? sort(1, @>=, [f(1, a), f(2, b), f(1, c)], A), sort(1, @<, [f(1, a), f(0, b), f(1, c)], B), R = A+B
%= [f(2,b),f(1,a),f(1,c)]+[f(0,b),f(1,a)]
%? sort([1, 2], >, [f(g(a, 1)), f(g(b, 2))], R)
%= [f(g(b,2)),f(g(a,1))]
%? catch(keysort([a], _), error(R, _), true)
%= type_error(pair,a)
%? catch(sort(2, @<, [f(a)], _), error(R, _), true)
%= existence_error(argument,2,f(a))
%? catch(sort(0, sideways, [], _), error(R, _), true)
%= domain_error(order,sideways)
%? R = f(X, _, X), numbervars(R, 0, 1, [singletons(true)])
%= f(A,_,A)
%? R = f(_, _), numbervars(R, 25, 27)
%= f(Z,A1)
%? freeze(X, true), numbervars(X, 0, _)
%= error(instantiation_error)
%? term_variables(f(X, Y, X), R, [end]), X = 1, Y = 2
%= [1,2,end]
%? term_singletons(f(X, Y, X, Z), R), Y = y, Z = z
%= [y,z]
%! doubled(60, _, T), term_singletons(g(T, Y), R), Y = y
%= [y]
%? unifiable(f(X, Y), f(1, 2), R), var(X), X = x, Y = y
%= [y=2,x=1]
%? unify_with_occurs_check(X, f(X))
%= failed
%? ?=(a, b), ?=(X, X), \+ ?=(X, a), f(X, _) \=@= f(X, X), nonground(f(a, X), Y), X == Y
%= true
%? X = [a|X], cyclic_term(X), \+ acyclic_term(X), \+ is_list(X), \+ is_list([a|_]), is_list([])
%= true
%? term_hash(f(a, 1.5, "s"), A), term_hash(f(a, 1.5, "s"), A), term_hash(f(b), B), A \== B, term_hash(f(_), C), var(C)
%= true
%? variant_sha1(f(X, _, X), A), variant_sha1(f(Y, _, Y), A), variant_sha1(f(Y, Y, _), B), A \== B, atom_length(A, R)
%= 40
%! doubled(60, a, S), doubled(60, b, T), variant_hash(S, A), variant_hash(T, B), A \== B
%= true
%? doubled(10, a, S), term_to_atom(S, Text), term_to_atom(T, Text), variant_hash(S, A), variant_hash(T, A)
%= true
%? R = f(a, b), ( setarg(1, R, x), nb_setarg(2, R, g(1.5)), fail ; true )
%= f(a,g(1.5))
%? R = c([]), forall(between(1, 3, I), (arg(1, R, Old), nb_setarg(1, R, [I|Old]), garbage_collect))
%= c([3,2,1])
%? T = f(a), duplicate_term(T, U), setarg(1, U, b), \+ same_term(T, U), R = T-U
%= f(a)-f(b)
%? setarg(2, f(a), b)
%= failed
%! shared(T), setarg(1, T, 1)
%= error(permission_error)
%! shared(T), duplicate_term(T, R), nb_setarg(1, R, 1)
%= counter(1)
%? put_attrs(X, att(a, 1, att(b, 2, []))), get_attr(X, b, R), del_attrs(X), \+ attvar(X)
%= 2
%? functor(f(), A, B, C), functor(D, g, 0, compound), functor(1, _, _, E), R = [A, B, C, D, E]
%= [f,0,compound,g(),atomic]
%? copy_term([X], f(X, Y), [Z], R), Z = new, Y = same, var(X)
%= f(new,same)
%? is_most_general_term(f(_, _)), \+ is_most_general_term(f(X, X)), \+ is_most_general_term([a])
%= true
