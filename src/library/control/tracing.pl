% The tracer's switches. The tracer itself is in src/debug.
:- module(tracing,
          [ trace/0, notrace/0, notrace/1, tracing/0, debug/0, nodebug/0, debugging/0, spy/1, nospy/1, nospyall/0,
            leash/1, visible/1
          ]).

:- meta_predicate notrace(0).

trace :- tracer_switch(debugging, true), tracer_switch(tracing, true).
notrace :- tracer_switch(tracing, false).
tracing :- tracer_is_on(tracing).

% The tracer knows this predicate, and skips it.
notrace(Goal) :- once(Goal).

debug :- tracer_switch(debugging, true).
nodebug :- notrace, tracer_switch(debugging, false).

debugging :-
    ( tracer_is_on(tracing) -> Mode = "every call is traced"
    ; tracer_is_on(debugging) -> Mode = "spy points are traced"
    ; Mode = "nothing is traced"
    ),
    format("% ~w~n", [Mode]),
    tracer_spies(Unsorted),
    sort(Unsorted, Spies),
    forall(member(Indicator, Spies), format("% spy point on ~q~n", [Indicator])).

spy(Specification) :-
    spied_indicators(Specification, Indicators),
    forall(member(Indicator, Indicators), tracer_spy(Indicator, true)),
    debug.

nospy(Specification) :-
    spied_indicators(Specification, Indicators),
    forall(member(Indicator, Indicators), tracer_spy(Indicator, false)).

nospyall :- tracer_spies(Indicators), nospy(Indicators).

% A spy point is on a name and an arity, in whatever module, and may come before the clauses do.
spied_indicators(Qualified, Indicators) :-
    strip_module(Qualified, _, Specification),
    must_be(nonvar, Specification),
    (   is_list(Specification)
    ->  maplist(spied_indicators, Specification, Lists),
        append(Lists, Indicators)
    ;   Specification = Named/Arity, nonvar(Arity)
    ->  strip_module(Named, _, Name),
        Indicators = [Name/Arity]
    ;   Specification = Name//Shorter
    ->  Arity is Shorter + 2,
        Indicators = [Name/Arity]
    ;   ( Specification = Name/_ ; Specification = Name ), atom(Name)
    ->  findall(Name/Arity, ( between(0, 255, Arity), is_known_predicate(Name, Arity) ), Indicators),
        ( Indicators == [] -> warn_of_no_effect("a spy point on ~q", [Name], "no predicate has that name") ; true )
    ;   must_be(callable, Specification),
        functor(Specification, Name, Arity),
        Indicators = [Name/Arity]
    ).

is_known_predicate(Name, Arity) :-
    functor(Head, Name, Arity),
    ( '$predicate'(Head, _, _, _) -> true ; current_predicate(_:Name/Arity) -> true ).

leash(Ports) :- change_ports(leash, Ports).
visible(Ports) :- change_ports(visible, Ports).

change_ports(Set, Ports) :-
    must_be(nonvar, Ports),
    (   is_list(Ports), \+ ( member(Port, Ports), atom(Port) ), Ports \== []
    ->  maplist(change_ports(Set), Ports)
    ;   Ports = +(Added) -> port_bits(Added, Bits), tracer_ports(Set, 0, Bits)
    ;   Ports = -(Removed) -> port_bits(Removed, Bits), tracer_ports(Set, Bits, 0)
    ;   port_bits(all, All), port_bits(Ports, Bits), tracer_ports(Set, All, Bits)
    ).

port_bits(Ports, Bits) :-
    (   is_list(Ports)
    ->  foldl(add_port_bits, Ports, 0, Bits)
    ;   atom(Ports), nth0(Number, [call, exit, redo, fail, exception, table, chr], Ports)
    ->  Bits is 1 << Number
    ;   atom(Ports), port_group(Ports, Group)
    ->  port_bits(Group, Bits)
    ;   warn_of_no_effect("the port ~q", [Ports], "the tracer has no such port"),
        Bits = 0
    ).

add_port_bits(Ports, Bits0, Bits) :- port_bits(Ports, More), Bits is Bits0 \/ More.

port_group(all, [call, exit, redo, fail, exception, table, chr]).
port_group(full, all).
port_group(tight, [call, redo, fail, exception]).
port_group(half, [call, redo]).
port_group(loose, [call]).
port_group(none, []).
port_group(off, []).
