% Delayed goals, and the goals that are shown as pending.
shown(Term, Copy-Goals) :- copy_term(Term, Copy, Goals), numbervars(Copy-Goals, 0, _).
pending(Purpose, Variables, Shown) :-
    '$solver_project'(coroutines, Purpose, Variables, Goals),
    copy_term_nat(Variables-Goals, Shown),
    numbervars(Shown, 0, _).

%? with_output_to(atom(R), ( freeze(X, write(a)), freeze(Y, write(b)), freeze(X, write(c)), X = Y, Y = 1 ))
%= acb
%? findall(X-Y, ( dif(X, Y), member(X, [1, 2]), member(Y, [1, 2]) ), R)
%= [1-2,2-1]
%? dif(f(X, Y), f(Y, X)), X = Y
%= failed
%? dif(X, Y), X = f(A), Y = f(B), A = B
%= failed
%? dif(f(X, Y), f(a, b)), X = a, shown(Y, R)
%= A-[dif(A,b)]
%? dif(f(X, Y), f(a, b)), X = c, shown(Y, R)
%= A-[]
%? dif(f(X, Y), f(a, b)), shown(X-Y, R)
%= A-B-[dif(f(A,B),f(a,b))]
%? dif(X, Y), shown(X-Y, R)
%= A-B-[dif(A,B)]
%? X = f(X), Y = f(Y), dif(X, Y)
%= failed
%? when(( nonvar(X) ; nonvar(Y) ), member(R, [once])), X = 1, Y = 2
%= once
%? when(?=(X, Y), R = decided), X = f(A), Y = f(B), var(R), A = B
%= decided
%? when(( nonvar(X), ground(Y) ), R = Y), Y = [Z], X = 1, var(R), Z = z
%= [z]
%? when(_, true)
%= error(instantiation_error)
%? when(sunny, true)
%= error(domain_error)
%? frozen(_, R)
%= true
%? dif(_, b), call_residue_vars(( freeze(_, true), freeze(X, true), X = 1 ), Vs), length(Vs, R)
%= 1
%? put_attr(X, colour, red), shown(X, R)
%= A-[put_attr(A,colour,red)]
%! when(ground(X + Y), true), X = 1, shown(Y, R)
%= A-[when(ground(1+A),true)]
%! dif(X, a), dif(X, a), dif(Y, a), X = Y, shown(X, R)
%= A-[dif(A,a)]
%! findall(Y, dif(Y, a), [X]), '$residual_goals'([X], [dif(Z, R)]), Z == X
%= a
%! dif(X, a), freeze(_, fail), shown(X, R)
%= A-[dif(A,a)]
%! dif(X, a), freeze(_, fail), pending(show, [X], R)
%= [A]-[dif(A,a),freeze(B,fail)]
%! dif(X, a), dif(X, _), freeze(X, true), pending(call, [X], R)
%= [A]-[dif(A,a)]
%! dif(X, _), dif(X, Y), freeze(Y, fail), pending(answer, [X], R)
%= [A]-[dif(A,B),freeze(B,fail)]
%! '$solver_entails'(coroutines, [X, Y], [dif(X, a)], [dif(f(X, Y), f(a, b)), dif(c, d)]), R = yes
%= yes
%! '$solver_entails'(coroutines, [X, Y], [dif(f(X, Y), f(a, b))], [dif(X, a)])
%= failed
%! '$solver_entails'(coroutines, [X], [freeze(X, p(_))], [freeze(X, p(_))]), R = yes
%= yes
%! '$solver_entails'(coroutines, [X, Y], [freeze(X, p)], [freeze(Y, p)])
%= failed
