% The libraries of src/library/on_demand. Each is a source and a module of one name, such as 'library(simplex)'.
:- module('$on_demand', []).

%!  on_demand_library(+Path, -Library) is semidet.
on_demand_library(Path, Library) :-
    path_segments(Path, Segments),
    atomic_list_concat(Segments, /, Written),
    ( atom_concat(Plain, '.pl', Written) -> true ; Plain = Written ),
    ( library_alias(Plain, Name) -> true ; Name = Plain ),
    atomic_list_concat(['library(', Name, ')'], Library),
    '$on_demand_module'(Library).

library_alias(json, 'http/json').

read_library(Library) :- '$read_source'(Library, ensure, Library).

% The machine comes here for a goal that means nothing until its library has been read.
'$call_on_demand'(Goal, Library) :-
    read_library(Library),
    call(Goal).

% A table that is being evaluated cannot read a library, so those that clauses call are read before any goal runs.
read_demanded_libraries :-
    '$demanded_libraries'(Libraries),
    ( Libraries == [] -> true ; maplist(read_library, Libraries), read_demanded_libraries ).
