% Comparisons in clauses are compiled in line for integers, and must still be constraints for anything else.
:- use_module(library(clpfd)).

next(X, Y) :- Y #= X + 1.
doubled(X, Y) :- Z #= X * 2, Z #>= 0, Z // 2 #= Y.
quotient(X, Y, Z) :- Z #= X // Y.
itself(X) :- X #= 2 * X.

%? next(1, R)
%= 2
%? next(R, 2)
%= 1
%? next(1, 3)
%= failed
%? next(1, 1 + 1), R = yes
%= yes
%? next(1 + 1, R)
%= 3
%? next(1.0, R)
%= error(domain_error)
%? next(1, a)
%= error(domain_error)
%? next(1152921504606846975, R)
%= 1152921504606846976
%? R #> 5, next(1, R)
%= failed
%? doubled(4, R)
%= 4
%? doubled(-4, R)
%= failed
%? doubled(R, 4)
%= 4
%? quotient(1, 0, R)
%= failed
%? itself(R)
%= 0
