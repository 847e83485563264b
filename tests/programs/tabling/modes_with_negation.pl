% Moded tables whose answers rest on negations that are delayed.
:- table fare(_, min), served/1, closed/1.
leg(a, b, 1). leg(b, d, 1). leg(d, a, 1). leg(a, e, 7). leg(d, e, 1).
fare(a, 0).
fare(Y, F) :- fare(X, F0), leg(X, Y, C), tnot(closed(X-Y)), F is F0 + C.
served(X) :- fare(X, _).
closed(b-d) :- tnot(served(b)).
closed(d-e) :- tnot(served(z)).

%! findall(X-F, fare(X, F), L), sort(L, R)
%= [a-0,b-1,d-2,e-7]

% The cycle would make ever longer walks, but a negation that is settled late breaks it.
:- table longest(_, max), walks(_, po(>)), cut/1, lost/1.
longest(a, 0).
longest(Y, N) :- longest(X, M), member(X-Y, [a-b, b-a]), tnot(cut(longest-Y)), N is M + 1.
walks(a, 0).
walks(Y, N) :- walks(X, M), member(X-Y, [a-b, b-a]), tnot(cut(walks-Y)), N is M + 1.
cut(Table-a) :- tnot(lost(Table)).
lost(longest) :- longest(X, _), X == z.
lost(walks) :- walks(X, _), X == z.

%! findall(X-N, longest(X, N), R)
%= [a-0,b-1]
%! findall(X-N, walks(X, N), R)
%= [a-0,b-1]

% What is undefined is refused, whether it would win or lose, and every time.
:- table wins(min), loses(min), ordered(po(<)), endless(max), joined(lattice(vaguely/3)).
wins(2). wins(1) :- undefined.
loses(1). loses(2) :- undefined.
ordered(1). ordered(2) :- undefined.
endless(0). endless(N) :- endless(M), undefined, N is M + 1.
joined(1). joined(2).
vaguely(A, B, C) :- undefined, C is A + B.
refusal(Goal, Answer) :- catch(( Goal, fail ), error(permission_error(aggregate, undefined_answer, Answer), _), true).

%! maplist(refusal, [wins(_), loses(_), loses(_), ordered(_), endless(_), joined(_)], R)
%= [wins(1),loses(2),loses(2),ordered(2),endless(1),joined(3)]

% An answer that is conditional when it is fed, and true later.
:- table late(sum), soon/0, trigger/0.
late(1) :- soon.
late(2) :- trigger.
soon :- undefined.
soon :- trigger.
trigger :- late(_), fail.
trigger :- tnot(never).
:- table never/0.
never :- late(_), fail.

%! late(R)
%= 3

% The value that exact/0 looks for is hidden at first, behind a better one that turns out false.
:- table price(min), exact/0, yes/0, no/0.
price(3) :- tnot(yes).
price(4) :- tnot(no).
price(1) :- tnot(exact), fail.
yes :- tnot(no).
no :- price(P), P > 100.
exact :- price(P), P =:= 4.

%! price(P), call_tv(exact, Truth), R = P-Truth
%= 4-true

% One more evaluation settles a whole chain of negations.
:- table level(_, max), present/1.
level(N, N) :- N > 0, M is N - 1, tnot(present(M)).
level(0, 0) :- level(5000, _), fail.
present(N) :- level(N, _).

%! level(4999, R), \+ level(5000, _)
%= 4999

% Whether high/0 holds is undefined, though that shows only after many improvements.
:- table climbing(max), high/0, free/0.
climbing(0).
climbing(N) :- climbing(M), M < 1000, tnot(free), N is M + 1.
free :- tnot(high).
high :- climbing(N), N >= 900.

%! refusal(climbing(_), R)
%= climbing(1)
