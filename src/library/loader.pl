% Loading a program's sources.
:- module(loader, [(dynamic)/1]).

%!  '$expand_source_term'(+Term, +Source, -Clauses) is semidet.
%   The first clause that succeeds takes the term, a clause or a directive, over from the loader. Clauses are
%   added in its place, as belonging to Source. It raises for a term that is wrong.
:- multifile '$expand_source_term'/3.

%!  '$after_load'(+Stage, -Problem) is nondet.
%   Each clause runs when the program has changed: before a directive that follows a change, and at the end of
%   a load or an unload, with Stage directive or end; and with Stage undone after a rollback. At the end, each
%   solution problem(Severity, Clause, Message) is a diagnostic, at the place of the source term that
%   '$expand_source_term'/3 made that clause from.
:- multifile '$after_load'/2.

%!  '$library_operators'(?Library, -Operators) is nondet.
%   Operators, a list of op(Priority, Type, Name), are declared by use_module(library(Library)).
:- multifile '$library_operators'/2.

%!  '$error_sentence'(+Formal, -Format, -Arguments) is semidet.
%   How a layer words an error of its own.
:- multifile '$error_sentence'/3.

'$load'(Sources, Diagnostics) :-
    findall(Diagnostic, (member(Name-Text, Sources), load_from(Name, Text, 0, Diagnostic)), Found),
    findall(diagnostic(error, program, 1, 1, Message), '$after_load'(end, problem(error, _, Message)), Problems),
    append(Found, Problems, Diagnostics).

load_from(Name, Text, Offset, Diagnostic) :-
    '$read_clause'(Text, Offset, Result, Start, End),
    Result \== end_of_file,
    (   load_result(Result, Name, Message),
        '$locate'(Text, Start, Line, Column),
        Diagnostic = diagnostic(error, Name, Line, Column, Message)
    ;   load_from(Name, Text, End, Diagnostic)
    ).

load_result(error(Message), _, Message).
load_result(term(Term), Source, "the clause or directive raised an exception") :-
    catch((load_term(Term, Source) -> true), Error, true),
    nonvar(Error),
    writeq(Error), nl.

load_term(Term, Source) :-
    '$expand_source_term'(Term, Source, Clauses), !,
    forall(member(Clause, Clauses), '$add_clause'(Clause, Source)).
load_term((:- use_module(library(Name))), _) :- !,
    forall(('$library_operators'(Name, Operators), member(Operator, Operators)), Operator).
load_term((:- module(_, _)), _) :- !.
load_term((:- Directive), _) :- !,
    forall('$after_load'(directive, _), true),
    call(Directive).
load_term(Clause, Source) :-
    '$add_clause'(Clause, Source).

dynamic((First, Rest)) :- !, dynamic(First), dynamic(Rest).
dynamic(Indicator) :- '$declare_dynamic'(Indicator).
