% Evaluable functions, and relations between numbers.
values(Expressions, Values) :- findall(Value, (member(Expression, Expressions), Value is Expression), Values).

%? values([round(2.5), round(-2.5), round(-5r2), round(7r3), truncate(-7r2), floor(-0.5), ceiling(1r3), integer(1.0e20)], R)
%= [3,-3,-3,2,-3,-1,1,100000000000000000000]
%? values([float_integer_part(-2.5), float_fractional_part(-2.5), float_fractional_part(7r2), floor(inf)], R)
%= [-2.0,-0.5,1r2,1.0Inf]
%? values([truncate(1152921504606846976.0), truncate(-1152921504606846976.0)], R)
%= [1152921504606846976,-1152921504606846976]
%? values([rational(0.1), rationalize(0.1), rationalize(-2.5), rationalize(0.0), numerator(6r4), denominator(3)], R)
%= [3602879701896397r36028797018963968,1r10,-5r2,0,3,1]
%? values([sqrt(4), exp(0), log(e), log10(1000), atan2(1, 0), cos(pi), acosh(1), erf(0), lgamma(1), epsilon], R)
%= [2.0,1.0,1.0,3.0,1.5707963267948966,-1.0,0.0,0.0,0.0,2.220446049250313e-16]
%? values([copysign(2, -0.0), copysign(2.0, -1), nexttoward(1, 2), float(1r4)], R)
%= [-2,-2.0,1.0000000000000002,0.25]
%! values([log2(2 ** 5000), log(2, 8), cot(1) * tan(1), max_integer + 1], R)
%= [5000.0,3.0,1.0,9223372036854775808]
%? values([gcd(12, -18), gcd(0, 5), gcd(2 ** 70, 12), gcd(-1152921504606846976, 0), lcm(4, 6), powm(2, 100, 7)], R)
%= [6,5,4,1152921504606846976,12,2]
%? values([msb(1000), msb(2 ** 100), lsb(12), popcount(255), getbit(5, 2), getbit(5, 2 ** 70)], R)
%= [9,100,2,8,1,0]
%? values([2 ** 62, 2 ** 63, -2 ** 63, 3 ^ 40, 2 ** -1, 2r3 ** -2, -1 ** (2 ** 70 + 1), 2.0 ** 0, 0 ** 2.5], R)
%= [4611686018427387904,9223372036854775808,-9223372036854775808,12157665459056928801,0.5,9r4,-1,1,0]
%? values([8 ** 1r3, 8r27 ** 2r3, -8 ** 1r3, 4 ** -1r2, 2 ** 1r2], R)
%= [2,4r9,-2,1r2,1.4142135623730951]
%? values(["a", [0'b], [c]], R)
%= [97,98,99]
%? catch(_ is sqrt(-1), error(R, _), true)
%= evaluation_error(undefined)
%? catch(_ is log(0), error(R, _), true)
%= evaluation_error(float_overflow)
%? catch(_ is exp(1000), error(R, _), true)
%= evaluation_error(float_overflow)
%? catch(_ is -8 ** 1r2, error(R, _), true)
%= evaluation_error(undefined)
%? catch(_ is 0 ** -1, error(R, _), true)
%= evaluation_error(zero_divisor)
%? catch(_ is msb(0), error(R, _), true)
%= domain_error(not_less_than_one,0)
%? catch(_ is gcd(1.0, 2), error(R, _), true)
%= type_error(integer,1.0)
%? catch(_ is float(10 ** 400), error(R, _), true)
%= evaluation_error(float_overflow)
%? catch(_ is [1, 2], error(R, _), true)
%= type_error([],[1,2])
%! _ is 7 ** (10 ** 12)
%= error(resource_error)
%! _ is 1 << (10 ** 12)
%= error(resource_error)
%? succ(A, 1), succ(1152921504606846975, B), plus(C, 2, 5), plus(2, D, 1), R = [A, B, C, D]
%= [0,1152921504606846976,3,-1]
%? succ(_, 0)
%= failed
%? catch(succ(-1, _), error(R, _), true)
%= domain_error(not_less_than_zero,-1)
%? catch(succ(_, _), error(R, _), true)
%= instantiation_error
%? catch(plus(1.0, 2, _), error(R, _), true)
%= type_error(integer,1.0)
%? divmod(-7, 2, A, B), nth_integer_root_and_remainder(3, -30, C, D), rational(6r4, E, F), R = [A, B, C, D, E, F]
%= [-4,1,-3,-3,3,2]
%? setof(X, I^(between(1, 500, I), random_between(-2, 2, X)), R)
%= [-2,-1,0,1,2]
%? setof(X, I^(between(1, 500, I), X is random(3 * 2 ** 64) >> 64), R)
%= [0,1,2]
%? forall(between(1, 500, _), (random(X), X > 0, X < 1))
%= true
%? set_random(seed(7)), A is random(10 ** 9), B is random(10 ** 9), set_random(seed(7)), A =:= random(10 ** 9), A \== B
%= true
%? bounded_number(A, B, 1.0), bounded_number(C, D, 3), R = [A, B, C, D]
%= [0.9999999999999999,1.0000000000000002,2,4]
