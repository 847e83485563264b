% A transparent predicate works in the module of its caller.
:- module(tools, [whose/1, remember/1, first_of/2, via/1, sign_of/2]).
:- module_transparent whose/1, remember/1, first_of/2, via/1, sign_of/2.

whose(Module) :- context_module(Module).
remember(Fact) :- checked(Fact), assertz(Fact).
via(Module) :- whose(Module).

first_of(Goal, Result) :- call(Goal, Result), !.
first_of(_, none).

sign_of(N, Sign), N < 0 => context_module(Module), Sign = Module-minus.
sign_of(_, Sign) => Sign = plus.

checked(Fact) :- last([Fact], Last), callable(Last).
inside(Module) :- via(Module).

:- shop:import(tools:whose/1), shop:import(tools:remember/1), shop:import(tools:first_of/2).
shop:checked(_) :- throw(wrong_module).
shop:last(_, _) :- throw(wrong_module).
shop:colour(red).
shop:colour(blue).
:- assertz(shop:( own(Module, Colours) :- whose(Module), findall(Colour, first_of(colour, Colour), Colours) )).
:- table tabled/1.
tabled(Colour) :- shop:first_of(colour, Colour).

%? whose(A), via(B), shop:via(C), tools:inside(D), R = [A, B, C, D]
%= [user,user,shop,tools]
%? shop:own(M, C), R = M-C
%= shop-[red]
%? shop:remember(stock(1)), shop:stock(R), \+ current_predicate(tools:stock/1)
%= 1
%? first_of([_]>>fail, R)
%= none
%? sign_of(-1, A), sign_of(1, B), R = [A, B]
%= [user-minus,plus]
%? @(( true, whose(R) ), shop)
%= shop
%? tools:tabled(R)
%= red
