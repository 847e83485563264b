% Rules that go on for long need no more memory than their store does.
:- chr_constraint count/1, tick/1, clock/0, slot/2, churn/2, bind/2, total/1, add/1.
count(0) <=> true.
count(N) <=> M is N - 1, count(M).
clock \ tick(N) <=> N > 0 | M is N - 1, tick(M).
churn(_, 0) <=> true.
churn(Key, N), slot(Key, _) <=> slot(Key, N), M is N - 1, churn(Key, M).
bind(X, N) <=> nonvar(X), N > 0 | M is N - 1, bind(Y, M), Y = go.
add(X), total(Xs) <=> total([X|Xs]).

slots(Count) :- numlist(1, Count, Keys), maplist([Key]>>slot(Key, 0), Keys).

%m 16
%! count(1000000), R = done
%= done
%! clock, tick(500000), find_chr_constraint(tick(R))
%= 0
%! slots(100), churn(7, 300000), find_chr_constraint(slot(7, R))
%= 1
%! slot(Key, 0), churn(Key, 300000), find_chr_constraint(slot(_, R))
%= 1
%! bind(go, 200000), find_chr_constraint(bind(_, R))
%= 0
%m 64
%! total([]), length(Xs, 100000), maplist(add, Xs), find_chr_constraint(total(All)), length(All, R)
%= 100000
