% The smaller libraries, and older names.
:- use_module(library(record)).
:- use_module(library(prolog_code)).
:- use_module(library(varnumbers)).
:- use_module(library(strings)).
:- use_module(library(ctypes)).
:- use_module(library(codesio)).
:- use_module(library(quintus)).
:- nodebug, notrace.

:- record point(x:integer=0, y=1), box(corner).

%? default_point(P), set_x_of_point(5, P, Q), point_x(Q, X), point_data(y, Q, Y), R = Q-X-Y
%= point(5,1)-5-1
%? make_point([y(2), z(3)], P, Rest), is_point(P), \+ is_point(point(a, 1)), R = P-Rest
%= point(0,2)-[z(3)]
%? make_point([x(a)], R)
%= error(type_error)
%? make_box([corner(1)], R), forall(true, nb_set_corner_of_box(2, R))
%= box(2)

%? comma_list(((a, b), c), L), semicolon_list(R, L)
%= a;b;c
%? mkconj(true, a, A), mkdisj(A, fail, R)
%= a
%? pi_head(m:f//1, H), pi_head(R, H)
%= m:f/3
%? extend_goal(m:f(a), [b], R)
%= m:f(a,b)

%? T = f(X, g(_, X)), copy_term(T, N), numbervars(N, 0, _), varnumbers(N, C), C =@= T, max_var_number(N, -1, R)
%= 1
%? varnumbers_names(f('$VAR'('X'), '$VAR'('X')), R, ['X' = a])
%= f(a,a)

%? string_lines("a\n\nb\n", L), string_lines(S, L), R = L-S
%= ["a","","b"]-"a\n\nb\n"
%? is_alpha(0'a), \+ is_digit(0'a), is_digit(0'a, 16, W), to_lower(0'A, L), upper_lower(U, 0'b), R = [W, L, U]
%= [10,97,66]
%? format_to_codes("f(~w", [a], Codes, `)`), read_from_codes(Codes, R)
%= f(a)
%? merge([a, c], [a, b], M), sublist(atom, [1|M], R)
%= [a,a,b,c]
%? on_exception(R, raise_exception(a), true)
%= a
%! delete_ith(2, [a, b, c], _, L), comma_to_list(R, L), fail_if(real(1))
%= a,c
%! fmt_write_string(R, "%d%% %-3s|%5.2f|%03d|%S", args(1, a, 3.14159, 7, f(x)))
%= '1% a  | 3.14|007|f(x)'
%! fmt_write("%d %d", 1)
%= error(format)

%? list_to_assoc([a-1, b-2], R)
%= t(b,2,<,t(a,1,-,t,t),t)
%? catch(assertion(fail), error(R, _), true)
%= assertion_error(fail,user:fail)
%? put_attr(X, without_hook, 1), catch(X = 1, error(R, _), true)
%= existence_error(procedure,without_hook:attr_unify_hook/2)

:- multifile error:has_type/2.
error:has_type(even, X) :- X mod 2 =:= 0.

%? must_be(even, 2), catch(must_be(even, 3), error(R, _), true)
%= type_error(even,3)
%? must_be(odd, 3)
%= error(existence_error)

:- use_module(library(dcg/high_order)).

%? phrase(foreach(member(X, [1, 2]), [X, Y], [-]), R), Y = y
%= [1,y,-,2,y]
