% What programs say to a development environment. A session has one thread and
% sizes its own stacks, so most of it has nothing to do.
:- module(environment,
          [ set_prolog_stack/2, set_prolog_gc_thread/1, compile_predicates/1, thread_self/1,
            with_mutex/2, abort/0
          ]).

:- meta_predicate with_mutex(+, 0).

set_prolog_stack(_, _).
set_prolog_gc_thread(_).

% Dynamic clauses are compiled already.
compile_predicates(Indicators) :- must_be(list, Indicators).

thread_self(main).
with_mutex(_, Goal) :- once(Goal).

abort :- throw('$aborted').
