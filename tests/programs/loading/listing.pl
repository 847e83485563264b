% listing/1 and portray_clause/1, against the text that SWI-Prolog prints.
:- dynamic stock/2.
stock(apple, [1, 2]).
stock('Pear', "ripe").

walk(X, Y, _) :- step(X), ( X > 1 -> Y = a ; X < 0 *-> Y = b ; \+ step(Y), ! ), forall(step(Z), (step(Z), true)).

step(1).

lines(Goal, Lines) :-
    with_output_to(string(Text), Goal),
    split_string(Text, "\n", "", Lines).

%? lines(listing(stock/2), R)
%= [":- dynamic stock/2.","","stock(apple, [1, 2]).","stock('Pear', \"ripe\").","",""]
%! lines(listing(walk), R)
%= ["walk(A, B, _) :-","    step(A),","    (   A>1","    ->  B=a","    ;   A<0","    *-> B=b","    ;   \\+ step(B),","        !","    ),","    forall(step(C),","           ( step(C),","             true","           )).","",""]
%? lines(portray_clause(f(X, _, X, 'a b', [c|_])), R)
%= ["f(A, _, A, 'a b', [c|_]).",""]
%? lines(portray_clause((a --> b, {c})), R)
%= ["a -->","    b,","    { c","    }.",""]
%? lines(portray_clause((:- a, b)), R)
%= [":- a,","   b.",""]
%? lines(portray_clause(#), R)
%= ["# .",""]
%? length(L, 40), maplist(=(x), L), atomic_list_concat(L, A), lines(portray_clause((a :- b(A, [A]))), Ls), maplist(string_length, Ls, R)
%= [4,47,50,0]
%! assertz((matched(f(X)), X > 0 => step(X))), lines(listing(matched/1), [_, _|R])
%= ["matched(f(A)), A>0 =>","    step(A).","",""]
%? listing(nowhere)
%= error(existence_error)
