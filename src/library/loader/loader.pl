% What a term of a source means. The sources are read by src/load/, which runs one query here for each term.
%
% Modules such as this one, which no program imports, have names that no program would give its own.
:- module('$loader',
          [ (initialization)/1, (initialization)/2, prolog_load_context/2, source_location/2,
            compile_aux_clauses/1
          ]).

:- meta_predicate initialization(0), initialization(0, +), reporting_errors(0, +).

%!  '$expand_source_term'(+Term, +Source, -Clauses) is semidet.
%   The first clause that succeeds takes the term, a clause or a directive, over from the loader. Clauses are
%   loaded in its place, as belonging to Source. It raises for a term that is wrong. It sees terms after the
%   program's own expansions and the translation of grammar rules, and without a module in front: that is
%   '$source_module'/1, where the clauses go too. It is not shown a fact that directly follows a clause of the
%   same predicate which it has declined.
:- multifile '$expand_source_term'/3.

%!  '$after_load'(+Stage, -Problem) is nondet.
%   Each clause runs when the program has changed: before a directive that follows a change and is more than a
%   declaration, and at the end of a load or an unload, with Stage directive or end; and with Stage undone
%   after a rollback. At the end, each solution problem(Severity, Clause, Message) is a diagnostic, at the
%   place of the source term that '$expand_source_term'/3 made that clause from. A warning about a clause of
%   an earlier load is not repeated.
:- multifile '$after_load'/2.

% '$initialization'(Source, Stage, Place, Goal): a goal that waits for the end of its source.
:- dynamic '$initialization'/4.

% The steps of a load

'$load_term'(Term, VariableNames) :-
    '$load_context'(Source, _, Module, Place),
    b_setval('$loading', Term-VariableNames),
    reporting_errors(expand_for_load(Term, Module, Terms), Place), !,
    % A term among them may declare a module for the rest.
    forall(( member(Each, Terms), '$source_module'(Current) ),
           reporting_errors(load_expanded(Each, Source, Current, Place), Place)).

'$load_condition'(Goal) :-
    '$load_context'(_, _, Module, Place),
    reporting_errors(( prepare_to_run, Module:Goal ), Place).

% A source that only a skipped directive names is skipped too.
'$pass_over'(Term) :-
    subsumes_term((:- _), Term),
    Term = (:- Directive),
    nonvar(Directive),
    directive_files(Directive, Files),
    forall(( member(File, Files), ground(File), locate(File, source(Source)) ),
           '$pass_over_source'(Source)).

'$end_of_source' :-
    '$source_module'(Module),
    has_hooks(term, Module),
    '$load_term'(end_of_file, []).

'$finish_source'(Source, WasSent) :-
    '$load_context'(_, _, _, End),
    forall(( WasSent == true, '$module'(Module, Source) ), reporting_errors(import_from(Module, all, user, _), End)),
    member(Stage, [after_load, main]),
    retract('$initialization'(Source, Stage, Place, Goal)),
    \+ '$load_has_errors',
    (   strip_module(Goal, Owner, Name), Name == main,
        \+ '$predicate'(Owner:main, program, _, _), '$predicate'(Owner:main(_), _, _, _)
    ->  Runnable = Owner:main([])
    ;   Runnable = Goal
    ),
    reporting_errors(run_directive(Runnable, Place), Place),
    fail.

'$finish_load' :-
    ignore(reporting_errors(read_demanded_libraries, 0)),
    reporting_errors(forall('$after_load'(end, Problem), ignore(report_problem(Problem))), 0).

'$undo_load' :- forall('$after_load'(undone, _), true).

% Diagnostics

% Fails after an error, but for a lack of resources, which ends the load.
reporting_errors(Goal, Place) :- catch(Goal, Ball, '$explained'(( report_exception(Ball, Place), fail ))).

report_exception(Ball, _) :- subsumes_term(error(resource_error(_), _), Ball), !, throw(Ball).
report_exception(Ball, Place) :-
    subsumes_term(error(existence_error(source_sink, library(_)), _), Ball), !,
    Ball = error(existence_error(_, Library), _),
    note_missing_library(Library, Place).
report_exception(Ball, Place) :-
    '$caught_backtrace'(Backtrace),
    '$exception_sentence'(Ball, Sentence),
    '$report_error'(Place, Sentence, Backtrace).

%!  warn_of_no_effect(+Format, +Arguments, +Reason) is det.
%   For what is accepted and not followed, though it could change an answer or make a query end.
warn_of_no_effect(Format, Arguments, Reason) :-
    brief_text(Format, Arguments, Subject),
    atomics_to_string([Subject, " has no effect: ", Reason], Message),
    warn_here(Message).

warn_here(Message) :-
    ( '$load_context'(_, _, _, Place) -> '$report'(warning, Place, Message) ; '$warn_once'(Message) ).

report_problem(Problem) :-
    nonvar(Problem),
    Problem = problem(Severity, Clause, Message),
    (   '$place_of_clause'(Clause, Place) -> true
    ;   ( Severity == error ; var(Clause) ) -> Place = 0
    ),
    text_to_string(Message, Text),
    '$report'(Severity, Place, Text).

% Clauses

% A hook runs for every term, so it sees the layers as they were at the last directive.
expand_for_load(Term, Module, Terms) :-
    ( has_hooks(_, Module) -> '$deliver_notices' ; true ),
    (   subsumes_term('$with_dots'(_), Term)
    ->  arg(1, Term, Quoting),
        b_getval('$loading', _-Names),
        unquoted(Module, Names, Quoting, Written),
        expand_to_list(Written, Module, Dotted),
        maplist(undotted_clause(Module), Dotted, Terms)
    ;   expand_to_list(Term, Module, Terms)
    ).

load_expanded(Qualified, Source, Outer, Place) :-
    unqualified_term(Qualified, Outer, Module, Term),
    (   Term == end_of_file -> true
    ;   Module == Outer -> load_in_module(Term, Source, Module, Place)
    ;   setup_call_cleanup('$set_scope'(module, Module), load_in_module(Term, Source, Module, Place),
                           '$set_scope'(module, Outer))
    ).

load_in_module(Term, Source, Module, Place) :-
    (   '$expand_source_term'(Term, Source, Terms)
    ->  forall(member(Each, Terms), load_final(Each, Module, layer, Place))
    ;   ( '$dynamic_source'(Source) -> make_dynamic(Term, Module, Source) ; true ),
        load_final(Term, Module, text, Place)
    ).

% For a hook that defines predicates of its own, beside the term that it expands.
compile_aux_clauses(Clauses) :-
    ( '$load_context'(_, _, Outer, Place) -> true ; permission_error(compile, clauses, Clauses) ),
    ( is_list(Clauses) -> Listed = Clauses ; Listed = [Clauses] ),
    forall(member(Clause, Listed),
           ( unqualified_term(Clause, Outer, Module, Term), load_final(Term, Module, layer, Place) )).

unqualified_term(Term, _, _, _) :- var(Term), !, instantiation_error(Term).
unqualified_term(Inner:Qualified, _, Module, Term) :-
    atom(Inner), !,
    unqualified_term(Qualified, Inner, Module, Term).
unqualified_term((?- Directive), Module, Module, (:- Directive)) :- !.
unqualified_term(Term, Module, Module, Term).

load_final((:- Directive), Module, _, Place) :- !, load_directive(Directive, Module, Place).
load_final((Qualified :- Body0), Module, Origin, _) :- !,
    kept_head(Qualified, Module, Owner, Head0),
    plain_rule(Owner, Head0, Body0, Head, Body),
    anticipate_exception(Owner, Head),
    '$add_clause'(Module:(Owner:Head :- Body), Origin).
load_final((Left => Body0), Module, Origin, _) :-
    ( Left = (Head, _) -> true ; Head = Left ),
    guarded_body(Module:Head, Body0, Body), !,
    '$add_clause'(Module:(Left => Body), Origin).
load_final(Qualified, Module, Origin, _) :-
    kept_head(Qualified, Module, Owner, Fact),
    '$add_clause'(Owner:Fact, Origin).

% SWI-Prolog calls this hook when a thread first misses a global variable. A session has one thread, so the hook
% runs once, at the end of its source.
anticipate_exception(Module, Head) :-
    (   Module == user, Head = exception(Kind, Name, _), Kind == undefined_global_variable, atom(Name)
    ->  initialization(system:( nb_current(Name, _) -> true ; ignore(user:exception(Kind, Name, _)) ))
    ;   true
    ).

kept_head(Qualified, Outer, Module, Head) :-
    unqualified_term(Qualified, Outer, Named, Written),
    (   hook_head(Written, Named, Hook) -> Module = user, Head = Hook, keep_hook_callable(Named, Written)
    ;   Module = Named, Head = Written
    ).

% A module may also call its own hook by name.
keep_hook_callable(Module, Written) :-
    most_general_goal(Written, Head),
    (   Module \== user, '$source_module'(Module), \+ '$predicate'(Module:Head, program, _, _)
    ->  hook_head(Head, Module, Hook),
        '$add_clause'(Module:(Head :- Hook), layer)
    ;   true
    ).

% The library calls these hooks in a module that it learns only as it runs, so one predicate holds each kind.
hook_head(attr_unify_hook(Attribute, Value), Module, '$attr_unify_hook'(Module, Attribute, Value)).
hook_head(attribute_goals(Variable, Goals, Tail), Module, '$attribute_goals'(Module, Variable, Goals, Tail)).
hook_head(has_type(Type, Value), error, '$has_type'(Type, Value)).
hook_head(message(Term, Lines, Tail), prolog, '$message'(Term, Lines, Tail)).
hook_head(error_message(Formal, Lines, Tail), prolog, '$message'(error(Formal, _), Lines, Tail)).

% Directives

load_directive(Directive, _, _) :- var(Directive), !, instantiation_error(Directive).
load_directive(Directive, Module, _) :-
    declaration_goal(Directive, Module, Goal),
    \+ '$predicate'(Module:Directive, program, _, _), !,
    call(system:Goal).
load_directive(Directive, Module, Place) :-
    expand_in_module(Directive, Module, Goal),
    in_module(Module, Goal, Qualified),
    run_directive(Qualified, Place).

% Scripts end with halt, which a session refuses. Here it ends the directive.
run_directive(Goal, Place) :-
    prepare_to_run,
    (   catch(run_or_excuse(Goal, Place), error(permission_error(call, procedure, halt/1), _), true) -> true
    ;   brief_text("the directive failed: ~q", [Goal], Message),
        '$report'(warning, Place, Message)
    ).

% The catcher is narrow, since an error that is caught and thrown again loses its backtrace.
run_or_excuse(Goal, Place) :-
    strip_module(Goal, Module, Declaration),
    ( callable(Declaration) -> functor(Declaration, Name, Arity) ; true ),
    in_module(Module, Name/Arity, Indicator),
    Error = error(existence_error(procedure, Indicator), _),
    catch(Goal, Error, excuse_directive(Error, Module, Place)).

% A library that is missing is only a warning, and so is a declaration that is likely to be one of its own.
excuse_directive(Error, Module, Place) :-
    '$missing_library'(Module, _), !,
    '$exception_sentence'(Error, Sentence),
    string_concat("the directive is left out: ", Sentence, Message),
    '$report'(warning, Place, Message).
excuse_directive(Error, _, _) :- throw(Error).

prepare_to_run :-
    '$deliver_notices',
    (   '$load_context'(Source, _, _, _), '$take_news'
    ->  read_demanded_libraries,
        % What a layer asserts for itself must not go with the source.
        setup_call_cleanup('$set_owner'([]), forall('$after_load'(directive, _), true), '$set_owner'(Source))
    ;   true
    ).

initialization(Goal) :- initialization(Goal, after_load).

initialization(Goal, When) :-
    must_be(callable, Goal),
    must_be(oneof([after_load, now, main, program, restore, restore_state, prepare_state]), When),
    (   memberchk(When, [restore, restore_state, prepare_state]) -> true % There are no saved states.
    ;   '$load_context'(_, Source, _, Place), When \== now
    ->  ( memberchk(When, [main, program]) -> Stage = main ; Stage = after_load ),
        assertz('$initialization'(Source, Stage, Place, Goal))
    ;   prepare_to_run,
        once(Goal)
    ).

prolog_load_context(Key, Value) :-
    '$load_context'(File, Source, Module, _),
    (   member(Key-Value, [module-Module, source-Source, file-File, dialect-swi])
    ;   Key = script, ( '$is_main_source' -> Value = true ; Value = false )
    ;   Key = directory, file_directory_name(File, Value)
    ;   nb_current('$loading', Term-Names), member(Key-Value, [term-Term, variable_names-Names])
    ).

source_location(File, Line) :-
    '$load_context'(File, _, _, _),
    '$load_line'(Line).
