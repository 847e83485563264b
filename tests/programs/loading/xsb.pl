% A program as written for XSB.
:- import append/3, member/2 from basics.
:- import length/2 from anywhere.
:- export joined/1.
:- index joined/1-1.
:- compiler_options([xpp_on]).

joined(List) :- append([a], [b], List).

%! joined(R)
%= [a,b]

%+ tests/programs/loading/quotes.P
%! greeting(R)
%= [104,105]
