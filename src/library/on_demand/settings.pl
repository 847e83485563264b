% A module's typed settings, with defaults. A session has no environment, so env/2 gives its default.
:- module('library(settings)',
          [ setting/4, setting/2, set_setting/2, set_setting_default/2, restore_setting/1, current_setting/1,
            setting_property/2, load_settings/1, load_settings/2, list_settings/0
          ]).

:- meta_predicate
    setting(:, +, +, +), setting(:, ?), set_setting(:, +), set_setting_default(:, +), restore_setting(:),
    current_setting(:), setting_property(:, ?).

% Each has Module:Name first.
:- dynamic declared/4, new_default/2, changed/2.

setting(Key, Type, Default, Comment) :-
    must_be(ground, Key),
    retractall(declared(Key, _, _, _)),
    assertz(declared(Key, Type, Default, Comment)).

setting(Key, Value) :-
    ( ground(Key) -> type_of(Key, Type) ; declared(Key, Type, _, _) ),
    (   changed(Key, Changed) -> Value = Changed
    ;   default_of(Key, Default), Key = Module:_, default_value(Default, Module, Type, Found), Value = Found
    ).

type_of(Key, Type) :- ( declared(Key, Found, _, _) -> Type = Found ; existence_error(setting, Key) ).

default_of(Key, Default) :- ( new_default(Key, New) -> Default = New ; once(declared(Key, _, Default, _)) ).

default_value(Default, Module, Type, Value) :-
    (   var(Default) -> Value = Default
    ;   Default = env(_, Otherwise) -> default_value(Otherwise, Module, Type, Value)
    ;   Default = env(Name) -> existence_error(environment_variable, Name)
    ;   Default = setting(Other) -> strip_module(Module:Other, Owner, Name), setting(Owner:Name, Value)
    ;   compound(Default), is_numeric(Type)
    ->  mapargs(operand_value(Module), Default, Expression), Value is Expression
    ;   Default = Front + Back, Type == atom
    ->  default_value(Front, Module, Type, First), default_value(Back, Module, Type, Second),
        atom_concat(First, Second, Value)
    ;   Value = Default
    ).

operand_value(Module, Operand, Value) :- default_value(Operand, Module, number, Value).

is_numeric(Type) :- memberchk(Type, [integer, nonneg, positive_integer, float, number, between(_, _)]).

set_setting(Key, Value) :-
    type_of(Key, Type),
    must_be(Type, Value),
    restore_setting(Key),
    assertz(changed(Key, Value)).

set_setting_default(Key, Default) :-
    retractall(new_default(Key, _)),
    assertz(new_default(Key, Default)).

restore_setting(Key) :- retractall(changed(Key, _)).

current_setting(Key) :- declared(Key, _, _, _).

setting_property(Key, Property) :-
    declared(Key, Type, _, Comment),
    default_of(Key, Default),
    member(Property, [comment(Comment), type(Type), default(Default)]).

load_settings(File) :- load_settings(File, []).

load_settings(File, _) :-
    (   exists_file(File)
    ->  read_file_to_terms(File, Terms, []),
        forall(member(setting(Key, Value), Terms), set_setting(Key, Value))
    ;   true
    ).

list_settings :-
    forall(( declared(Key, _, _, Comment), setting(Key, Value) ), format("~q~t~30| ~q~t~50| ~w~n", [Key, Value, Comment])).
