% The names of our libraries, and the libraries that a program has asked for in vain.
:- module('$libraries', []).

% '$missing_library'(Module, Library) goes with its source. load/wording.c reads it.
:- dynamic '$missing_library'/2.

note_missing_library(Library, Place) :-
    '$source_module'(Module),
    ( '$missing_library'(Module, Library) -> true ; assertz('$missing_library'(Module, Library)) ),
    forall(declares_with(Library, Name), op(1150, fx, Module:Name)),
    brief_text("~q is not available", [Library], Message),
    '$report'(warning, Place, Message).

% The prefix operators of libraries that we lack, without which their declarations could not even be read.
declares_with(library(Path), Name) :-
    path_segments(Path, Segments),
    last(Segments, Library),
    library_declaration(Library, Name).

library_declaration(html_write, html_meta).
library_declaration(http_server, html_meta).
library_declaration(json_convert, json_object).
library_declaration(persistency, persistent).
library_declaration(rdf_db, rdf_meta).
library_declaration(rdf11, rdf_meta).
library_declaration(rdf_prefixes, rdf_meta).

find_library(Path, Library) :-
    path_segments(Path, Segments0),
    ( Segments0 = [clp|Segments] -> true ; Segments = Segments0 ),
    atomic_list_concat(Segments, '_', Name),
    ( atom_concat(Library, '.pl', Name) -> true ; Library = Name ),
    (   '$library_module'(Library) -> true
    ;   library_witness(Library, Head),
        '$predicate'(system:Head, _, _, _)
    ).

%!  library_witness(?Library, ?Head)
%   Another system's name for predicates that are here under no library, or under another. It is accepted if
%   the one that stands for them is defined.
library_witness(ansi_term, ansi_format(_, _, _)).
library_witness(apply_macros, maplist(_, _)).
library_witness(charsio, format_to_chars(_, _, _)).
library_witness(csv, csv_read_file(_, _)).
library_witness(date, parse_time(_, _)).
library_witness(dialect, exists_source(_)).
library_witness(dicts, dict_keys(_, _)).
library_witness(dif, dif(_, _)).
library_witness(edinburgh, display(_)).
library_witness(filesex, directory_file_path(_, _, _)).
library_witness(hashtable, ht_new(_)).
library_witness(increval, incr_table_update).
library_witness(listing, listing(_)).
library_witness(main, initialization(_, _)).
library_witness(operators, op(_, _, _)).
library_witness(pio, phrase_from_file(_, _)).
library_witness(pure_input, phrase_from_file(_, _)).
library_witness(prolog_stack, catch_with_backtrace(_, _, _)).
library_witness(quintus, genarg(_, _, _)).
library_witness(readutil, read_line_to_string(_, _)).
library_witness(sort, predsort(_, _, _)).
library_witness(statistics, time(_)).
library_witness(strings, string_lines(_, _)).
library_witness(system, true).
library_witness(tabling, abolish_all_tables).
library_witness(terms, term_variables(_, _)).
library_witness(time, call_with_time_limit(_, _)).
library_witness(wfs, call_delays(_, _)).
library_witness(when, when(_, _)).
% XSB's
library_witness(assert, assertz(_)).
library_witness(error_handler, type_error(_, _)).
library_witness(format, format(_, _)).
library_witness(listutil, reverse(_, _)).
library_witness(machine, functor(_, _, _)).
library_witness(num_vars, numbervars(_, _, _)).
library_witness(setof, setof(_, _, _)).
library_witness(standard, writeln(_)).
library_witness(string, atomic_list_concat(_, _)).
library_witness(subsumes, subsumes_term(_, _)).
library_witness(swi, maplist(_, _)).
library_witness(usermod, true).
