% Directives and goals that name a library or a file. Most libraries are there from the start. A file is another
% source: sources.pl finds it.
:- module('$imports',
          [ use_module/1, use_module/2, ensure_loaded/1, consult/1, reconsult/1, reexport/1, reexport/2, autoload/1,
            autoload/2, load_files/1, load_files/2, '[|]'/2, exists_source/1
          ]).

:- takes_module((
    use_module(:), use_module(:, +), ensure_loaded(:), consult(:), reconsult(:), reexport(:), reexport(:, +), autoload(:),
    autoload(:, +), load_files(:), load_files(:, +), '[|]'(:, +)
)).

%!  '$library_operators'(?Library, -Operators) is nondet.
%   Operators, a list of op(Priority, Type, Name), are declared by use_module(library(Library)).
:- multifile '$library_operators'/2.

use_module(Files) :- load_files(Files, [if(not_loaded)]).
use_module(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports)]).
ensure_loaded(Files) :- use_module(Files).
autoload(Files) :- use_module(Files).
autoload(File, Imports) :- use_module(File, Imports).
reexport(Files) :- load_files(Files, [if(not_loaded), reexport(true)]).
reexport(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports), reexport(true)]).
consult(Files) :- load_files(Files, []).
reconsult(Files) :- consult(Files).
load_files(Files) :- consult(Files).

'[|]'(Qualified, Files) :-
    strip_module(Qualified, Module, File),
    consult(Module:[File|Files]).

load_files(Files, Options) :-
    must_be(list, Options),
    ( memberchk(stream(Stream), Options) -> permission_error(load, stream, Stream) ; true ),
    ( option(if(true), Options, true) -> How = consult ; How = ensure ),
    option(imports(Wanted), Options, all),
    forall(named_file(Files, user, Module, File),
           (   load_file(File, How, Wanted, Module, Items),
               ( memberchk(reexport(true), Options) -> maplist(add_export(Module), Items) ; true )
           )).

named_file(Qualified, Outer, Module, File) :-
    strip_module(Outer:Qualified, Inner, Named),
    (   is_list(Named) -> member(Each, Named), named_file(Each, Inner, Module, File)
    ;   must_be(ground, Named),
        Module = Inner,
        File = Named
    ).

load_file(File, How, Wanted, Into, Items) :-
    (   locate(File, Found) -> true ; refuse_missing(File) ),
    (   Found = library(Library) -> import_library(Library, Wanted, Into, Items)
    ;   Found = on_demand(Library) -> read_library(Library), import_on_demand(Library, Wanted, Into, Items)
    ;   Found = source(Source),
        '$read_source'(Source, How, Into),
        ( '$module'(Module, Source) -> import_from(Module, Wanted, Into, Items) ; Items = [] )
    ).

include_file(File) :-
    must_be(ground, File),
    '$load_context'(_, _, Module, _),
    (   locate(File, source(Source)) -> '$read_source'(Source, include, Module)
    ;   use_module(Module:File)
    ).

refuse_missing(File) :-
    (   ( File = library(_) ; '$load_context'(_, _, _, _) ) -> existence_error(source_sink, File)
    ;   '$refuse_file'(consult/1, File)
    ).

exists_source(File) :-
    must_be(ground, File),
    locate(File, _).

% A library's operators come with any list of imports.
import_library(clpr, Wanted, Into, Items) :- !,
    import_clpr(Wanted, Into, Items).
import_library(Library, Wanted, Into, Items) :-
    findall(Operator, ( '$library_operators'(Library, Listed), member(Operator, Listed) ), Operators),
    chosen_imports(Wanted, [], Chosen),
    (   Wanted == all -> forall(library_part(Library, Part), '$import_library'(Into, Part)), Named = []
    ;   Wanted = except(Exceptions) -> findall(Item as Alias, member(Item as Alias, Exceptions), Renamed),
        maplist(plain_import, Renamed, Named)
    ;   Named = Chosen
    ),
    append(Operators, Named, All),
    maplist(import_chosen(system, Into), All, Items),
    ( Library == clpq, Wanted \== [] -> warn_if_clpr_stays(Into) ; true ).

% What we lack of such a library is left to be found elsewhere, or to be reported where it is called.
import_on_demand(Library, Wanted, Into, Items) :-
    findall(Item, '$export'(Library, Item), Exports),
    chosen_imports(Wanted, Exports, Chosen),
    exclude(is_lacking(Exports), Chosen, Present),
    maplist(import_chosen(Library, Into), Present, Items).

is_lacking(Exports, Name/Arity) :- \+ memberchk(Name/Arity, Exports).

library_part(Library, Library).
library_part(lists, list_numbers).
library_part(lists, list_sets).
library_part(clpz, clpfd).

%!  directive_files(+Directive, -Files) is semidet.
directive_files([File|Files], [File|Files]) :- !.
directive_files(Directive, Files) :-
    functor(Directive, Name, Arity),
    memberchk(Name/Arity, [ use_module/1, use_module/2, ensure_loaded/1, consult/1, reconsult/1, include/1, reexport/1,
                            reexport/2, autoload/1, autoload/2, load_files/1, load_files/2
                          ]),
    arg(1, Directive, Named),
    ( is_list(Named) -> Files = Named ; Files = [Named] ).

% One file at a time, so that a library which is missing does not keep the others out.
load_by_directive(Module, Directive) :-
    '$load_context'(_, _, _, Place),
    directive_files(Directive, Files),
    ( Directive = [_|_] -> Name = consult, Rest = [] ; Directive =.. [Name, _|Rest] ),
    forall(( member(File, Files), Goal =.. [Name, Module:File|Rest] ),
           ignore(reporting_errors(system:Goal, Place))).
