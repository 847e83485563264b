% No built-in crashes or hangs, whatever it is given: each call ends by succeeding, failing or raising.
swept([ atom_codes/2, atom_chars/2, char_code/2, number_codes/2, atom_number/2, atom_string/2, name/2,
        number_string/2, string_chars/2, string_to_atom/2, text_to_string/2, atom_length/2, string_code/3,
        atom_concat/3, text_concat/3, atomic_list_concat/2, atomic_list_concat/3, split_string/4, sub_atom/5,
        upcase_atom/2, normalize_space/2, char_type/2, succ/2, plus/3, divmod/4, nth_integer_root_and_remainder/4,
        rational/3, float_class/2, between/3, (is)/2, (<)/2, sort/2, msort/2, keysort/2, sort/4, compare/3,
        (=@=)/2, (?=)/2, unifiable/3, subsumes_term/2, unify_with_occurs_check/2, functor/3, arg/3, (=..)/2,
        compound_name_arity/3, compound_name_arguments/3, copy_term/2, duplicate_term/2, term_size/2,
        term_variables/3, term_singletons/2, term_attvars/2, ground/1, is_list/1, acyclic_term/1, numbervars/3,
        numbervars/4, term_hash/2, variant_sha1/2, put_attr/3, put_attrs/2, del_attrs/1, b_setval/2, nb_setval/2,
        nb_getval/2, flag/3, current_op/3, current_prolog_flag/2, statistics/2, set_random/1, random_between/3,
        term_to_atom/2, term_string/3, atom_to_term/3, read_term_from_atom/3, write/1, writeq/2, print/1,
        write_canonical/1, write_term/2, put_char/1, tab/1, nl/1, format/2, format/3, open_string/2, close/1,
        get_char/2, read_term/3, read_string/3, line_position/2
      ]).

ordinary([_, a, 1, [a]]).

awkward(Value) :-
    Huge is 10 ** 30,
    Negative is -Huge,
    NaN is nan,
    member(Value, [[], '', "é\0\", 0, -1, 0x110000, 1000000000000, Huge, Negative, NaN, 1r3, f(), [a|_], [a|b], [_-_]]).
awkward(Variable) :- put_attr(Variable, sweep, 1).
awkward(List) :- List = [a|List].
awkward(List) :- List = [List-1].
awkward(Sum) :- Sum = Sum + Sum.
awkward(Qualified) :- Qualified = user:Qualified.

attr_unify_hook(_, _).

% The awkward value takes each place in turn, while the other places all have one ordinary value.
goal_with(Name/Arity, Value, Others, Goal) :-
    length(Arguments, Arity),
    nth1(_, Arguments, Value, Rest),
    member(Other, Others),
    maplist(copy_term(Other), Rest),
    Goal =.. [Name|Arguments].

ends(Goal) :- \+ \+ catch(ignore(with_output_to(string(_), Goal)), error(_, _), true).

sweep(Generator, Value, Others, Calls) :-
    swept(Predicates),
    aggregate_all(count,
                  ( Generator, member(Predicate, Predicates), goal_with(Predicate, Value, Others, Goal), ends(Goal) ),
                  Calls).

places(Count) :- swept(Predicates), aggregate_all(sum(Arity), member(_/Arity, Predicates), Count).

all_exist :- swept(Predicates), forall(member(Name/Arity, Predicates), is_defined(Name, Arity)).

is_defined(Name, Arity) :- functor(Head, Name, Arity), predicate_property(Head, defined).

directive_ends(Value) :-
    forall(( sub_atom('acdDefgiIkpqrRswW', _, 1, _, Letter), member(Prefix, [~, '~3', '~*']) ),
           ( atom_concat(Prefix, Letter, Format), ends(format(Format, [Value])), ends(format(Format, [Value, Value])) )).

%m 256
%! all_exist
%= true
%! ordinary(Others), sweep(awkward(V), V, Others, Calls), places(Places), R is Calls / Places
%= 80
%! forall(awkward(Value), directive_ends(Value))
%= true
%! forall(( awkward(A), awkward(B), current_arithmetic_function(F), F =.. [_, A, B] ), ends(_ is F))
%= true
%! forall(( awkward(A), current_arithmetic_function(F), F =.. [_, A] ), ends(_ is F))
%= true
%! forall(awkward(V), ( ends(op(V, xfx, a)), ends(op(1, V, a)), ends(set_prolog_flag(V, V)), ends(setarg(V, V, V)) ))
%= true
%! Qualified = user:Qualified, op(700, xfx, Qualified)
%= error(type_error)
