% Operators that hold for a stretch of a source.
:- module('library(operators)', [push_operators/1, push_operators/2, pop_operators/0, pop_operators/1, push_op/3]).

:- meta_predicate push_operators(:), push_operators(:, -), push_op(+, +, :).

:- dynamic pushed/1.

push_operators(Operators) :-
    push_operators(Operators, Undo),
    asserta(pushed(Undo)).

push_operators(Qualified, Undo) :-
    strip_module(Qualified, Outer, Operators),
    must_be(list, Operators),
    findall(op(Priority, Type, Module:Name),
            ( member(op(Priority, Type, Given), Operators),
              strip_module(Outer:Given, Module, Names),
              ( Names = [_|_] -> member(Name, Names) ; Name = Names )
            ),
            Wanted),
    maplist(present_operator, Wanted, Undo),
    maplist(call, Wanted).

present_operator(op(_, Type, Name), op(Priority, Present, Name)) :-
    (   member(Kind, [[fx, fy], [xfx, xfy, yfx], [xf, yf]]), memberchk(Type, Kind),
        current_op(Priority, Present, Name), memberchk(Present, Kind)
    ->  true
    ;   Priority = 0, Present = Type
    ).

pop_operators :- once(retract(pushed(Undo))), pop_operators(Undo).
pop_operators(Undo) :- maplist(call, Undo).

push_op(Priority, Type, Name) :-
    push_operators([op(Priority, Type, Name)], Undo),
    ( retract(pushed(Earlier)) -> append(Undo, Earlier, All) ; All = Undo ),
    asserta(pushed(All)).
