% A module's dealings with hooks, flags and other modules' names.
:- module(tags, []).
:- set_module(base(system)).

attr_unify_hook(Tag, Value) :- Tag == Value.
attribute_goals(Variable) --> { get_attr(Variable, tags, Tag) }, [tagged(Variable, Tag)].

shown(Goals) :- put_attr(Variable, tags, red), phrase(attribute_goals(Variable), Goals).
%? tags:shown([tagged(_, R)])
%= red

user:last(_, mine).
final(Last) :- last([1, 2], Last).
%? tags:final(R)
%= 2

user:exception(undefined_global_variable, tag_count, retry) :- nb_setval(tag_count, 7).
%? nb_getval(tag_count, R)
%= 7

:- current_prolog_flag(optimise_debug, Value), prolog_load_context(script, Script), assertz(was(Value, Script)).
%! tags:was(A, B), R = A-B
%= true-true

%? X = f(X), strip_module(a:b:X, R, _)
%= b
%! X = a:X, strip_module(X, R, _)
%= error(domain_error)
%? predicate_property(tags:nowhere(_), implementation_module(R))
%= tags

:- op(700, xfx, wears).
%? term_string(T, "a wears b", [module(tags)]), format(string(R), "~q ~W", [T, T, [module(tags)]])
%= "wears(a,b) a wears b"
%? term_string(R, "a wears b", [module(user)])
%= error(syntax_error)
