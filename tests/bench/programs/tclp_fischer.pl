% Timed model checking: the zones of Fischer's protocol, over the rationals.
:- use_module(library(clpq)).

% reach(+N, ?Write, ?Wait, -Places, -Lock, -Clocks): a process writes the lock within Write
% and checks it after at least Wait. A clock that nothing reads is the atom off.
:- table reach/6.
reach(N, Write, Wait, Places, 0, Clocks) :- {Write >= 0, Wait >= 0}, start(N, Places, Clocks).
reach(N, Write, Wait, Places, Lock, Clocks) :-
    reach(N, Write, Wait, Places0, Lock0, Clocks0),
    move(Places0, Clocks0, 1, Wait, Lock0, Places, Clocks1, Lock),
    {Delay >= 0}, elapse(Places, Clocks1, Write, Delay, Clocks).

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

clash(Places) :- select(critical, Places, Others), memberchk(critical, Others).

sizes(4, 5).
setup(_).
bench(N, answers, Count) :- findall(P-L, reach(N, 2, 3, P, L, _), All), sort(All, States), length(States, Count).

% The same search, counting the answers that it derives. The table keeps only some of them.
:- table counted/4.
counted(N, Places, 0, Clocks) :- start(N, Places, Clocks).
counted(N, Places, Lock, Clocks) :-
    counted(N, Places0, Lock0, Clocks0),
    move(Places0, Clocks0, 1, 3, Lock0, Places, Clocks1, Lock),
    {Delay >= 0}, elapse(Places, Clocks1, 2, Delay, Clocks),
    flag(derived, Count, Count + 1).

derived(N, Count) :- flag(derived, _, 1), once(counted(N, _, _, _)), flag(derived, Count, Count).
