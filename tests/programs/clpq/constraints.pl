% Posting constraints: what is solved, what is bound, what waits and what is refused.
:- use_module(library(clpq)).

shown(Variables, Constraints) :-
    length(Variables, Count),
    length(Names, Count),
    append(Names, _, [x, y, z, w]),
    dump(Variables, Names, Constraints).

% Equations
%? {2 * X + Y = 1, X - Y = 1}, R = X/Y
%= 2r3/ -1r3
%? {X = Y + Z}, Y = 1, Z = 1r2, R = X
%= 3r2
%? {X = Y + 1, Z = X - Y}, R = Z
%= 1
%? {X =:= -(+(3)) / 2}, R = X
%= -3r2
%? {X + Y = 1, X + Y = 2}
%= failed
%? {X = Y}, ( X == Y -> R = same ; R = distinct )
%= distinct

% Equations that inequalities imply
%? {X >= 2, X =< 2}, R = X
%= 2
%? {X >= 0, Y >= 0, X + Y =< 0}, R = X/Y
%= 0/0
%? {X >= Y, Y >= Z, Z >= X, X + Y + Z = 6}, R = [X, Y, Z]
%= [2,2,2]
%? {X >= Y, Y >= Z, Z >= X, D = X - Z}, R = D
%= 0
%? {X >= Y, Y >= Z, Z > X}
%= failed

% Strict bounds and disequations
%? {X > 0, X < 1}, X = 1
%= failed
%? {X >= 1, X > 1}, X = 1
%= failed
%? {X > 0, X < 1r1000000000000000000000000}, R = yes
%= yes
%? {X =\= Y}, X = Y
%= failed
%? {X =\= Y, X >= Y, Y >= X}
%= failed
%? {X =\= 1, X + Y = 3}, member(Y, [2, 1]), R = X
%= 2

% Unification
%? {X >= 1, Y =< 1}, X = Y, R = X
%= 1
%? {X + Y = 4}, X = Y, R = X
%= 2
%? {X < Y}, X-Y = 2-1
%= failed
%? {X = Y + 1}, X-Y = 2-1, R = yes
%= yes
%? {X = Y + 1}, X-Y = 3-1
%= failed
%? {X >= 1, Y >= 2, Z =< 2}, f(X, Y) = f(Y, Z), R = X
%= 2
%? freeze(Y, R = Y), {X >= 1}, X = Y, {X =< 1}
%= 1
%? freeze(X, {Z = X + Y}), {Y = 2 * X}, {Y = 4}, R = Z
%= 6
%? freeze(X, {Y = 5}), {Y >= 0}, X-Y = a-4
%= failed
%? dif(X, 1), {X >= 1}, {X =< 1}
%= failed

% Backtracking and copies
%? {X >= 0, Y = 2 * X}, findall(Y, {X = 1 ; X = -1 ; X = 3}, R)
%= [2,6]
%? {X + Y =< 4, X >= 1, Y >= 1}, ( {X >= 3}, fail ; sup(Y, R) )
%= 3
%? {X = Y + 1, Y >= 0}, copy_term(X-Y, A-B), {A = 5}, {X = 2}, R = B/Y
%= 4/1
%? {X - Y >= 1, Y >= 0}, copy_term(X-Y, A-B), {A + X =< 2}, R = [X, Y, A, B]
%= [1,0,1,0]
%? findall(X-Y, (member(K, [2, 3]), {X = K * Y}), [A-B, C-D]), {A = C, B + D = 5}, R = A
%= 6
%? {X * Y = 6}, copy_term(X-Y, A-B), A = 2, X = 6, R = B/Y
%= 3/1

% Numbers
%? {X = 0.1 + 0.5}, R = X
%= 3r5
%? {X = 1152921504606846975 + 1, Y = -X - 1, Z = X * X / Y}, R = Z
%= -1329227995784915872903807060280344576r1152921504606846977
%? {X = 1 / 9223372036854775807 + 1 / 9223372036854775806}, R = X
%= 18446744073709551613r85070591730234615838173535747377725442
%? {X = -9223372036854775807 - 1, Y = -X / 2}, R = Y
%= 4611686018427387904
%? {A = pow(2, -2), B = exp(2, 3), C = (2/3) ^ 2, D = min(1, 2) + max(1, 2), E = abs(-3)}, R = [A, B, C, D, E]
%= [1r4,8,4r9,3,3]
%? {R = sin(0) + cos(0)}
%= 1
%? {_ = 1 / 0}
%= failed

% Non-linear constraints wait
%? {X * Y = 6}, X = 4, R = Y
%= 3r2
%? {Z = X * Y, X + Y = 5, X - Y = 1}, R = Z
%= 6
%? {X * Y > 1}, X = 0
%= failed
%? {Z = 1 / Y}, Y = 0
%= failed
%? {Z = abs(X) + X ^ 2}, X = -3, R = Z
%= 12
%? {A = X * X, B = A * A, C = B * B}, X = 2, R = C
%= 256
%? {Z = (X - Y) * W}, X = Y, R = Z
%= 0
%? {X * Y = 6, W >= 0}, X = W, {W = 2}, R = Y
%= 3
%? {R = X ^ 0 + 0 * (1 / X)}
%= 1
%? {X = 4 / Y}, X = 8, R = Y
%= 1r2
%! {3 = 1 + 4 / (R + 1)}
%= 1
%! {0 = 4 / _}
%= failed
%! {0 = 0 / X}, shown([X], R)
%= [x=\=0]
%! {1024 = 2 ^ X, 1r27 = 3 ^ Y, 2 = 4 ^ Z}, R = [X, Y, Z]
%= [10,-3,1r2]
%! {-1 = 2 ^ _}
%= failed

% Entailment
%? {X > 0, X < 1}, findall(C, (member(C-G, [a-(X < 1), b-(X >= 1r2), c-(X =\= 0), d-(X = 1)]), entailed(G)), R)
%= [a,c]
%? {X >= Y, Y >= X}, entailed(X = Y), R = yes
%= yes
%? {X >= 0}, entailed((X =< 1 ; X > 1)), entailed((X >= 0, X > -1)), R = yes
%= yes
%? entailed(X * X >= 0)
%= failed

% Optimisation
%? {X + 2 * Y =< 14, 3 * X - Y >= 0, X - Y =< 2}, sup(3 * X + 4 * Y, S, [X, Y], V), R = S-V
%= 34-[6,4]
%? {X > 1}, inf(X, R)
%= 1
%? {X > 1}, sup(X, R)
%= failed
%? {X > 1}, minimize(X)
%= failed
%? {2 * X + Y =< 16, X + 2 * Y =< 11, X + 3 * Y =< 15, Z = 30 * X + 50 * Y}, maximize(Z), R = [X, Y, Z]
%= [7,2,310]
%? {X >= 0, Y >= 0, X + Y >= 2}, minimize(X + Y), X = 1r2, R = Y
%= 3r2
%? inf(3, R)
%= 3
%? {Y >= 2}, inf(X * Y, R), X = 3
%= 6
%? {X >= Y + Z, Y > 1, Z > 1}, bb_inf([Y, Z], X, I, V), R = I-V
%= 4-[2,2]
%? {2 * X + 2 * Y >= 3, X >= 0, Y >= 0, X - Y = 1r2 * Z, Z >= 1}, bb_inf([X, Y], 3 * X + Y, R)
%= 6
%! {X + Y > 2, X >= 0, Y >= 0}, bb_inf([X, Y], X + Y, R)
%= 3
%? {X >= 1r3, X =< 2r3}, bb_inf([X], X, R)
%= failed

% Beale's programme, on which the textbook rule cycles.
%? {A >= 0, B >= 0, C >= 0, D >= 0, A/4 - 8*B - C + 9*D =< 0, A/2 - 12*B - C/2 + 3*D =< 0, C =< 1}, sup(3*A/4 - 20*B + C/2 - 6*D, R)
%= 5r4

% Projection
%? {X >= Y + 1, Y >= 2}, shown([X, Y], R)
%= [y>=2,x-y>=1]
%? {X >= Y + 1, Y > 2, X >= 0}, shown([X], R)
%= [x>3]
%? {X = Y + Z}, shown([X, Y, Z], R)
%= [z=x-y]
%? {X = 2 * Y + 3}, shown([X, Y], R)
%= [y= -3r2+1r2*x]
%? {3 * X - Y >= 6}, shown([X, Y], R)
%= [x-1r3*y>=2]
%? {X = Y + 1}, shown([X, _], R)
%= []
%! {X >= 0, Y >= 0, X + Y >= 0, X + 2 * Y > -1}, shown([X, Y], R)
%= [x>=0,y>=0]
%! {X >= 0, Y >= 0, X + Y > 0}, shown([X, Y], R)
%= [x>=0,y>=0,x+y>0]
%! {X >= 0, X =\= 0, X =\= -1, X =\= 2, 2 * X =\= 4}, shown([X], R)
%= [x>0,x=\=2]
%! {X =< Y, Y =< 1, Y =\= 1}, shown([X], R)
%= [x<1]
%! {X >= 0, Y >= 0, Y =< 1, Y =\= X}, shown([X], R)
%= [x>=0]
%! {X =< Y, Y =< Z, Y =\= 0}, shown([X, Z], C), numbervars(C, 0, _), R = C
%= [x-A=<0,y-A>=0,A=\=0]
%! {X * Y = Z, Z >= 1}, shown([X], C), numbervars(C, 0, _), R = C
%= [A>=1,x*B=A]
%! {X * Y = 1, Y * X = 1, X * Y = 1}, shown([X, Y], R)
%= [x*y=1,y*x=1]
%? {X > Y}, ordering([X, Y]), \+ clp_type(_, _), clp_type(X, R)
%= clpq
%! {X >= 1, X =< 3}, copy_term(X, x, R)
%= [{x>=1},{x=<3}]
%! {X >= Y, Y >= 1}, freeze(Y, true), copy_term(X, x, G), length(G, R)
%= 3

% Errors
%? {_ = a}
%= error(type_error)
%? {_ = 2 ** 3}
%= error(type_error)
%? {foo}
%= error(type_error)
%? {_ == 1}
%= error(type_error)
%! {_}
%= error(instantiation_error)
%! entailed(_)
%= error(instantiation_error)
%? {X > 1}, X = a
%= error(type_error)
%? {X > 1}, X = 1.5
%= error(type_error)
%? dump([1], [x], R)
%= error(uninstantiation_error)
%! E = E + 1, {E = 0}
%= error(type_error)
%! put_attr(X, clpq, junk), {X > 0}
%= error(type_error)

% One new variable on both sides.
%? findall(C, (member(C, [X < X, X > X, X =\= X, X =< X, X = X]), {C}), L), length(L, R)
%= 2
%? {X =< X - 1}
%= failed
