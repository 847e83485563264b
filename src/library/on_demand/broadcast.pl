% Messages to whoever has asked for them.
:- module('library(broadcast)',
          [listen/2, listen/3, unlisten/1, unlisten/2, unlisten/3, listening/3, broadcast/1, broadcast_request/1]).

:- meta_predicate listen(:, 0), listen(+, +, 0), unlisten(+, +, 0).

:- dynamic listener/3.

listen(Qualified, Goal) :-
    strip_module(Qualified, Module, Template),
    listen(Module, Template, Goal).

listen(Listener, Template, Goal) :-
    (   listener(Pattern, Listener, Known), Pattern-Known =@= Template-Goal -> true
    ;   assertz(listener(Template, Listener, Goal))
    ).

unlisten(Listener) :- retractall(listener(_, Listener, _)).
unlisten(Listener, Template) :- retractall(listener(Template, Listener, _)).
unlisten(Listener, Template, Goal) :- retractall(listener(Template, Listener, Goal)).

listening(Listener, Template, Goal) :- listener(Template, Listener, Goal).

broadcast(Message) :- forall(broadcast_request(Message), true).
broadcast_request(Message) :- listener(Message, _, Goal), call(Goal).
