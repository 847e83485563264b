% What an SWI-Prolog user writes for tclp_fischer: a work list and entailment by hand.
:- use_module(library(clpq)).
:- dynamic zone/4, waiting/1.

explore(N, Write, Wait) :-
    forall(({Write >= 0, Wait >= 0}, start(N, Places, Clocks)), keep(Places, 0, Write-Wait-Clocks)),
    repeat,
    (   retract(waiting(Ref))
    ->  forall(successor(Ref, P, L, Values), keep(P, L, Values)), fail
    ;   ! ).

successor(Ref, Places, Lock, Write-Wait-Clocks) :-
    clause(zone(Places0, Lock0, Write-Wait-Clocks0, Store), true, Ref), maplist(post, Store),
    move(Places0, Clocks0, 1, Wait, Lock0, Places, Clocks1, Lock),
    {Delay >= 0}, elapse(Places, Clocks1, Write, Delay, Clocks).
post(C) :- {C}.

keep(Places, Lock, Values) :-
    zone(Places, Lock, Old, Store), subsumes_term(Old, Values), Old = Values, maplist(entailed, Store), !.
keep(Places, Lock, Values) :-
    term_variables(Values, Vars), copy_term_nat(Vars-Values, Fresh-Plain), dump(Vars, Fresh, Store),
    assertz(zone(Places, Lock, Plain, Store), Ref), assertz(waiting(Ref)).

start(0, [], []).
start(N, [idle|Ps], [off|Cs]) :- N > 0, M is N - 1, start(M, Ps, Cs).

move([P0|Ps], [C0|Cs], I, Wait, L0, [P|Ps], [C|Cs], L) :- step(P0, C0, I, Wait, L0, P, C, L).
move([P|Ps0], [C|Cs0], I, Wait, L0, [P|Ps], [C|Cs], L) :-
    J is I + 1, move(Ps0, Cs0, J, Wait, L0, Ps, Cs, L).

step(idle, _, _, _, 0, request, 0, 0).
step(request, _, I, _, _, wait, 0, I).
step(wait, _, _, _, 0, request, 0, 0).
step(wait, C, I, Wait, I, critical, off, I) :- {C >= Wait}.
step(critical, _, _, _, _, idle, off, 0).

elapse([], [], _, _, []).
elapse([P|Ps], [C0|Cs0], Write, D, [C|Cs]) :- tick(P, C0, Write, D, C), elapse(Ps, Cs0, Write, D, Cs).
tick(idle, _, _, _, off).
tick(critical, _, _, _, off).
tick(request, C0, Write, D, C) :- {C = C0 + D, C =< Write}.
tick(wait, C0, _, D, C) :- {C = C0 + D}.

sizes(4, 5).
setup(_).
bench(N, answers, Count) :-
    explore(N, 2, 3), findall(P-L, zone(P, L, _, _), All), sort(All, States), length(States, Count).
