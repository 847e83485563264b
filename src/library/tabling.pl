% Tabling.
:- module(tabling, []).

%!  '$answer_truth'(-Truth)
%   Whether what has been derived so far is true, or undefined in the well-founded model.
'$answer_truth'(true).
