% Sentences for exceptions, and print_message/2.
:- multifile prolog:message//1.
prolog:message(greeting(Name)) --> ['hello ~w'-[Name], nl, 'goodbye'].

message_hook(_, warning, Lines) :- assertz(heard(Lines)).

parent(ann, bo).

sentence(Goal, Sentence) :- catch(Goal, Ball, true), message_to_string(Ball, Sentence).

%! sentence(parnet(_, _), R)
%= "unknown procedure parnet/2; did you mean parent/2?"
%! sentence(parent(_), R)
%= "unknown procedure parent/1; did you mean parent/2?"
%! sentence(zzzzzz, R)
%= "unknown procedure zzzzzz/0"
%! sentence(assertz(parent(a, b)), R)
%= "assertz/1: no permission to modify static procedure parent/2; declare it dynamic"
%! sentence(must_be(positive_integer, a), R)
%= "type error: expected positive integer, but found a (an atom)"
%! sentence(throw(error(evaluation_error(zero_divisor), context(f/1, 'try again'))), R)
%= "f/1: arithmetic error: division by zero (try again)"
%! sentence(assertion(1 > 2), R)
%= "assertion failed: 1>2"
%! sentence(throw(error(strange(X, X, _), _)), R)
%= "error: strange(A,A,_)"
%! numlist(1, 100000, L), sentence(domain_error(short, L), S), string_length(S, N), N < 200, R = brief
%= brief
%! X = f(X, X), sentence(domain_error(finite, X), S), string_length(S, N), N < 400, R = brief
%= brief
%! print_message(warning, greeting(you)), retract(heard(R))
%= ['hello ~w'-[you],nl,goodbye]
%? with_output_to(string(R), (current_output(S), print_message_lines(S, '> ', ['~d apples'-[3], nl, pears])))
%= "> 3 apples\n> pears\n"
