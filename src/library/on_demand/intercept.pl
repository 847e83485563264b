% Signals, which a goal sends to a handler around it without being unwound.
:- module('library(intercept)',
          [intercept/3, intercept/4, intercept_all/4, nb_intercept_all/4, send_signal/1, send_silent_signal/1]).

:- meta_predicate intercept(0, ?, 0), intercept(0, ?, 1, ?), intercept_all(?, 0, ?, -), nb_intercept_all(?, 0, ?, -).

intercept(Goal, Ball, Handler) :- with_handler(handler(Ball, Handler, []), Goal).
intercept(Goal, Ball, Handler, Argument) :- with_handler(handler(Ball, Handler, [Argument]), Goal).

with_handler(Handler, Goal) :-
    handlers(Outer),
    with_handlers([Handler|Outer], Goal).

handlers(Handlers) :- ( nb_current('$intercept', Found) -> Handlers = Found ; Handlers = [] ).

with_handlers(Handlers, Goal) :-
    handlers(Before),
    b_setval('$intercept', Handlers),
    call(Goal),
    b_setval('$intercept', Before).

intercept_all(Template, Goal, Ball, Items) :- gather(setarg, Template, Goal, Ball, Items).
nb_intercept_all(Template, Goal, Ball, Items) :- gather(nb_setarg, Template, Goal, Ball, Items).

% Only the last cell of the list is changed, so nb_setarg/3 copies one item at a time.
gather(Setter, Template, Goal, Ball, Items) :-
    duplicate_term([start], First),
    intercept(Goal, Ball, add_item(Setter, Template), last(First)),
    duplicate_term(First, [_|Items]).

add_item(Setter, Item, Holder) :-
    arg(1, Holder, Last),
    call(Setter, 2, Last, [Item]),
    arg(2, Last, Added),
    ( Setter == setarg -> setarg(1, Holder, Added) ; nb_linkarg(1, Holder, Added) ).

send_signal(Signal) :- send(Signal, throw(error(unintercepted_signal(Signal), _))).
send_silent_signal(Signal) :- send(Signal, true).

send(Signal, Otherwise) :-
    handlers(Handlers),
    (   append(_, [handler(Ball, Handler, Arguments)|Outer], Handlers), copy_term(Ball-Handler, Signal-Closure)
    ->  with_handlers(Outer, apply(Closure, Arguments))
    ;   call(Otherwise)
    ).
