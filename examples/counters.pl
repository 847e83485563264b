% Three counters modulo Size, each of which may tick at any time: Size^3 states, for measuring.
%
%     slg query examples/counters.pl -g 'model_size(model(start, step(100)), States)'
:- use_module(library(model_check)).

start(s(0, 0, 0)).

step(Size, s(A0, B, C), a, s(A, B, C)) :- A is (A0 + 1) mod Size.
step(Size, s(A, B0, C), b, s(A, B, C)) :- B is (B0 + 1) mod Size.
step(Size, s(A, B, C0), c, s(A, B, C)) :- C is (C0 + 1) mod Size.

%! model_size(model(start, step(10)), R)
%= 1000
%! model_reaches(model(start, step(10)), ==(s(9, 9, 9)), Trace), length(Trace, R)
%= 28
%! model_check(model(start, step(10)), ctl(ag(ef(start))), R)
%= holds
