% What programs for several threads use, where it has a plain meaning with one.
:- module('library(thread)',
          [ concurrent/3, concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4, concurrent_forall/2,
            concurrent_forall/3, concurrent_and/2, concurrent_and/3, mutex_create/1, mutex_create/2, mutex_destroy/1,
            mutex_lock/1, mutex_trylock/1, mutex_unlock/1, thread_initialization/1, sig_atomic/1, pengine_self/1
          ]).

:- meta_predicate
    concurrent(+, :, +), concurrent_maplist(1, +), concurrent_maplist(2, ?, ?), concurrent_maplist(3, ?, ?, ?),
    concurrent_forall(0, 0), concurrent_forall(0, 0, +), concurrent_and(0, 0), concurrent_and(0, 0, +),
    thread_initialization(0), sig_atomic(0).

concurrent(_, Qualified, _) :-
    strip_module(Qualified, Module, Goals),
    maplist(solve_once(Module:call), Goals).

concurrent_maplist(Goal, As) :- maplist(solve_once(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist(solve_once(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist(solve_once(Goal), As, Bs, Cs).

solve_once(Goal, A) :- call(Goal, A), !.
solve_once(Goal, A, B) :- call(Goal, A, B), !.
solve_once(Goal, A, B, C) :- call(Goal, A, B, C), !.

concurrent_forall(Generator, Test) :- forall(Generator, Test).
concurrent_forall(Generator, Test, _) :- forall(Generator, Test).
concurrent_and(Generator, Test) :- call(Generator), call(Test).
concurrent_and(Generator, Test, _) :- concurrent_and(Generator, Test).

% Nobody else can hold a mutex.
mutex_create(Mutex) :- ignore(Mutex = '$mutex').
mutex_create(Mutex, Options) :- option(alias(Alias), Options, '$mutex'), Mutex = Alias.
mutex_destroy(Mutex) :- must_be(nonvar, Mutex).
mutex_lock(Mutex) :- must_be(nonvar, Mutex).
mutex_trylock(Mutex) :- must_be(nonvar, Mutex).
mutex_unlock(Mutex) :- must_be(nonvar, Mutex).

thread_initialization(Goal) :- initialization(Goal).
sig_atomic(Goal) :- once(Goal).

% Libraries that can also run in SWISH ask this, and a session is no pengine.
pengine_self(_) :- fail.
