% Prolog flags and operators.
:- module(flags,
          [ current_prolog_flag/2, set_prolog_flag/2, create_prolog_flag/3, current_op/3,
            char_conversion/2, current_char_conversion/2
          ]).

:- iso((current_prolog_flag/2, set_prolog_flag/2, current_op/3)).

%!  known_flag(?Name, ?Default, ?Access)
%   Access is read_only, boolean, one_of(Values), any, or fixed: SWI-Prolog has other values, and we do not.
known_flag(double_quotes,             string,      one_of([codes, chars, atom, string])).
known_flag(back_quotes,               codes,       one_of([codes, chars, atom, string])).
known_flag(unknown,                   error,       one_of([error, fail, warning])).
known_flag(iso,                       false,       boolean).
known_flag(prefer_rationals,          false,       boolean).
known_flag(bounded,                   false,       read_only).
known_flag(max_integer,               9223372036854775807, read_only).
known_flag(min_integer,               -9223372036854775808, read_only).
known_flag(max_tagged_integer,        1152921504606846975, read_only).
known_flag(min_tagged_integer,        -1152921504606846976, read_only).
known_flag(integer_rounding_function, toward_zero, read_only).
known_flag(max_arity,                 unbounded,   read_only).
known_flag(max_char_code,             0x10FFFF,    read_only).
known_flag(float_max,                 1.7976931348623157e308, read_only).
known_flag(float_min,                 2.2250738585072014e-308, read_only).
known_flag(address_bits,              64,          read_only).
known_flag(dialect,                   swi,         read_only).
known_flag(version,                   90004,       read_only).
known_flag(version_data,              swi(9, 0, 4, []), read_only).
known_flag(slgd,                      true,        read_only).
known_flag(threads,                   false,       read_only).
known_flag(occurs_check,              false,       one_of([false, true, error])).
known_flag(char_conversion,           false,       fixed).
known_flag(character_escapes,         true,        fixed).
known_flag(var_prefix,                false,       fixed).
known_flag(allow_variable_name_as_functor, false,  boolean).
known_flag(rational_syntax,           compatibility, one_of([compatibility, natural])).
known_flag(float_overflow,            error,       one_of([error, infinity])).
known_flag(float_zero_div,            error,       one_of([error, infinity])).
known_flag(float_undefined,           error,       one_of([error, nan])).
known_flag(float_underflow,           ignore,      one_of([ignore, error])).
known_flag(float_rounding,            to_nearest,  one_of([to_nearest, to_positive, to_negative, to_zero])).
known_flag(debug,                     false,       boolean).
known_flag(optimise,                  false,       boolean).
known_flag(gc,                        true,        boolean).
known_flag(last_call_optimisation,    true,        boolean).
known_flag(generate_debug_info,       true,        boolean).
known_flag(autoload,                  true,        any).
known_flag(argv,                      [],          any).
known_flag(encoding,                  utf8,        any).
known_flag(verbose,                   silent,      any).
known_flag(stack_limit,               1073741824,  any).
known_flag(table_space,               1073741824,  any).
known_flag(answer_write_options,      [quoted(true), portray(true), spacing(next_argument)], any).

%!  unheeded_flag(?Name, ?Harmless, ?Reason)
%   Flags of SWI-Prolog and XSB that could change an answer there. Harmless asks for what we do anyway.
unheeded_flag(max_incomplete_subgoals,   0,        "only the query's limits bound its tables").
unheeded_flag(max_scc_subgoals,          0,        "only the query's limits bound its tables").
unheeded_flag(max_table_subgoal_depth,   0,        "declare the table as subgoal_abstract(Depth)").
unheeded_flag(max_table_answer_depth,    0,        "set max_table_answer_size").
unheeded_flag(max_rational_size,         infinite, "rationals stay exact").
unheeded_flag(unify_with_occurs_check,   off,      "set the flag occurs_check").
unheeded_flag(rational_syntax,           compatibility, "1/3 stays a compound term, and the rational is 1r3").
unheeded_flag(allow_variable_name_as_functor, false, "Name(Argument) stays a syntax error").
unheeded_flag(allow_dot_in_atom,         false,    "an atom with a dot needs quotes").
unheeded_flag(character_escapes_unicode, false,    "a control character is written in hexadecimal").
unheeded_flag(float_format,              '',       "a float is written with the fewest digits that read back").
unheeded_flag(write_attributes,          ignore,   "attributes are not written").
unheeded_flag(print_write_options,       [portray(true), numbervars(true), quoted(true)], "call write_term/2").
unheeded_flag(protect_static_code,       false,    "clause/2 reads all of a program").
unheeded_flag(clpb_monotonic,            false,    "a variable needs no v/1 around it").
unheeded_flag(clpb_residuals,            default,  "pending goals are formulas").
unheeded_flag(clpfd_monotonic,           false,    "a variable needs no ?/1 or #/1 around it").
unheeded_flag(clpfd_propagation,         terminating, "propagation over unbounded domains stops early").

current_prolog_flag(Name, Value) :-
    (   atom(Name) -> true
    ;   nonvar(Name) -> throw(error(type_error(atom, Name), context(system:current_prolog_flag/2, _)))
    ;   known_flag(Name, _, _)
    ;   '$other_prolog_flags'(Others),
        member(Name-_, Others),
        \+ known_flag(Name, _, _)
    ),
    (   '$get_prolog_flag'(Name, Set) -> Value = Set
    ;   compiler_flag(Name, Default) -> '$load_context'(_, _, _, _), Value = Default
    ;   known_flag(Name, Value, _)
    ).

% Sources save and restore these. They exist only while one is read, so no table can have seen them.
compiler_flag(optimise_debug, true).
compiler_flag(optimise_unify, true).
compiler_flag(xref, false).
compiler_flag(sandboxed_load, false).

set_prolog_flag(Qualified, Given) :-
    (   nonvar(Qualified), Qualified = _:Name -> true ; Name = Qualified ),
    (   ( var(Name) ; \+ ground(Given) ) -> raise_flag_error(instantiation_error, _)
    ;   \+ atom(Name) -> raise_flag_error(type_error(atom, Name), _)
    ;   is_restraint_flag(Name) -> set_restraint_flag(Name, Given)
    ;   accepted_flag_value(Name, Given, Value),
        '$set_prolog_flag'(Name, Value)
    ).

accepted_flag_value(Name, Given, Value) :-
    (   known_flag(Name, Default, Access) -> checked_flag_value(Access, Name, Default, Given, Value)
    ;   Name == table_subsumptive -> checked_flag_value(boolean, Name, false, Given, Value)
    ;   Value = Given
    ),
    forall(( unheeded_flag(Name, Harmless, Reason), Value \== Harmless ), warn_of_no_effect("the flag ~q", [Name], Reason)).

checked_flag_value(any, _, _, Value, Value).
checked_flag_value(read_only, Name, _, _, _) :-
    raise_flag_error(permission_error(modify, flag, Name), _).
checked_flag_value(boolean, _, _, Given, Value) :-
    (   boolean_flag_value(Given, Value) -> true ; raise_flag_error(type_error(bool, Given), _) ).
checked_flag_value(one_of(Values), Name, _, Value, Value) :-
    (   memberchk(Value, Values) -> true ; raise_flag_error(domain_error(Name, Value), _) ).
checked_flag_value(fixed, Name, Default, Given, Default) :-
    (   ( Given == Default ; boolean_flag_value(Given, Default) )
    ->  true
    ;   raise_flag_error(domain_error(flag_value, Name+Given), 'this flag can only have its default value')
    ).

boolean_flag_value(true, true).
boolean_flag_value(on, true).
boolean_flag_value(false, false).
boolean_flag_value(off, false).

raise_flag_error(Formal, Message) :- throw(error(Formal, context(system:set_prolog_flag/2, Message))).

create_prolog_flag(Name, Value, Options) :-
    (   memberchk(keep(true), Options), atom(Name), current_prolog_flag(Name, _)
    ->  true
    ;   set_prolog_flag(Name, Value)
    ).

current_op(Priority, Type, Qualified) :-
    (   nonvar(Qualified), Qualified = Module:Name -> ignore(Module = user) ; Name = Qualified ),
    '$operators'(Priority, Type, Qualified, Operators),
    % By name, since the table's own order depends on when each atom was made.
    sort(3, @=<, Operators, Sorted),
    member(op(Priority, Type, Name), Sorted).

% The table is kept, though the reader never uses it: the flag char_conversion is always false.
char_conversion(From, To) :-
    must_be(char, From),
    must_be(char, To),
    atom_concat('$char_conversion ', From, Key),
    set_flag(Key, To).

current_char_conversion(From, To) :-
    (   var(To) -> true ; must_be(char, To) ),
    (   var(From) -> between(0, 255, Code), char_code(From, Code) ; must_be(char, From) ),
    atom_concat('$char_conversion ', From, Key),
    get_flag(Key, Stored),
    (   Stored == 0 -> To = From ; To = Stored ).
