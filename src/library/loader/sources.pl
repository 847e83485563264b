% Which source a file's name means. The names of sources are paths, as the client has them.
:- module('$sources', [source_file/1]).

:- dynamic file_search_path/2, library_directory/1.

%!  locate(+File, -Found) is semidet.
%   Found is source(Name), library(Name) or on_demand(Module). The paths at which no source is found are told to the client, which
%   may have the file, and can load again with it.
locate(File, Found) :-
    findall(Path, file_path(File, Path), Paths),
    (   member(Path, Paths), source_with_path(Path, Source) -> Exact = source(Source)
    ;   maplist(seek_source, Paths),
        Exact = none
    ),
    (   Exact \== none -> Found = Exact
    ;   File = library(Name), find_library(Name, Library) -> Found = library(Library)
    ;   ( aliased(File, _, Name) -> true ; Name = File ),
        source_with_ending(Name, Source)
    ->  Found = source(Source)
    ;   File = library(Name), on_demand_library(Name, Library) -> Found = on_demand(Library)
    ;   xsb_library(File, Library) -> Found = library(Library)
    ).

seek_source(Segments) :-
    atomic_list_concat(Segments, /, Path),
    '$seek_source'(Path).

source_file(Source) :-
    '$sources'(Sources),
    member(Source, Sources).

%!  file_path(+File, -Segments) is nondet.
%   The places where a file may be, in order: from the folder of the source being read, and then as it stands.
file_path(File, Segments) :-
    unaliased(File, [], Given),
    (   Given \= [''|_], source_folder(Folder), Folder \== [], append(Folder, Given, Segments)
    ;   Segments = Given
    ).
% A pack has its libraries in a folder named prolog.
file_path(library(Name), Segments) :-
    \+ find_library(Name, _),
    path_segments(Name, Given),
    source_folder(Folder),
    ( append(Pack, [prolog|_], Folder) ; Pack = Folder ; append(Pack, [_], Folder) ),
    append(Pack, [prolog|Given], Segments).

source_folder(Folder) :-
    '$load_context'(Source, _, _, _),
    path_segments(Source, Segments),
    once(append(Folder, [_], Segments)).

aliased(File, Alias, Name) :-
    compound(File),
    compound_name_arguments(File, Alias, [Name]).

% Earlier holds the folders being expanded, since an alias may be defined by itself.
unaliased(File, Earlier, Segments) :-
    (   aliased(File, Alias, Name)
    ->  ( file_search_path(Alias, Folder) ; Alias == library, library_directory(Folder) ),
        ground(Folder),
        \+ memberchk(Folder, Earlier),
        unaliased(Folder, [Folder|Earlier], Front),
        path_segments(Name, Back),
        append(Front, Back, Segments)
    ;   path_segments(File, Segments)
    ).

source_with_path(Segments, Source) :-
    path_key(Segments, Key),
    source_with_key(Key, Source, Key).

% Of the sources with that base name, the one whose path ends most like it.
source_with_ending(File, Source) :-
    path_segments(File, Segments),
    path_key(Segments, Wanted),
    findall(Rank-Each, ( source_with_key(Wanted, Each, Key), common_length(Wanted, Key, Rank) ), Ranked),
    max_member(_-Source, Ranked).

source_with_key([Base|_], Source, Key) :-
    source_file(Source),
    once(sub_atom(Source, _, _, _, Base)),
    path_segments(Source, Segments),
    path_key(Segments, Found),
    Key = Found.

common_length([Segment|Wanted], [Segment|Key], Length) :-
    ( common_length(Wanted, Key, Inner) -> Length is Inner + 1 ; Length = 1 ).

% The segments from last to first, without . and .. and the extension.
path_key(Segments, [Base|Folders]) :-
    foldl(add_path_segment, Segments, [], [Name|Folders]),
    ( member(Extension, ['.pl', '.P', '.prolog', '.chr']), atom_concat(Base, Extension, Name) -> true ; Base = Name ).

add_path_segment('.', Path, Path) :- !.
add_path_segment('', Path, Path) :- Path \== [], !.
add_path_segment('..', [Folder|Path], Path) :- Folder \== '..', !.
add_path_segment(Segment, Path, [Segment|Path]).
