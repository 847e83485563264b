% A program that does not use CHR keeps its operators and names for itself.
:- op(800, xfx, ==>).
:- op(800, xfx, <=>).
rain ==> wet.
day <=> light.
constraints(none).
pragma(inline, always).

%? rain ==> R
%= wet
%? day <=> R
%= light
%? constraints(A), pragma(inline, B), R = A-B
%= none-always
