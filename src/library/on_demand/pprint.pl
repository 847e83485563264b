% Writing a term over several lines.
:- module('library(pprint)', [print_term/2, portray_clause/3, listing/2]).

:- meta_predicate listing(:, +).

print_term(Term, Options) :-
    current_output(Current),
    option(output(Stream), Options, Current),
    option(left_margin(Column), Options, 0),
    option(right_margin(Margin), Options, 72),
    option(write_options(Writing), Options, [quoted(true), numbervars(true), portray(true)]),
    (   acyclic_term(Term) -> print_at(Term, 1200, Column, page(Stream, Margin, Writing))
    ;   write_term(Stream, Term, Writing)
    ),
    ( option(fullstop(true), Options) -> write(Stream, '.') ; true ),
    ( option(nl(true), Options) -> nl(Stream) ; true ).

print_at(Term, Priority, Column, Page) :-
    Page = page(Stream, Margin, Writing),
    Options = [priority(Priority)|Writing],
    Room is max(0, Margin - Column),
    (   ( \+ compound(Term) ; is_dict(Term) ; write_length(Term, _, [max_length(Room)|Options]) )
    ->  write_term(Stream, Term, Options)
    ;   is_list(Term)
    ->  write(Stream, '[ '), print_below(Term, Column + 2, Page), format(Stream, "~n~*c]", [Column, 0'\s])
    ;   compound_name_arguments(Term, Name, [First|Others]), \+ current_op(_, _, user:Name), Term \= [_|_]
    ->  format(string(Opening), "~q(", [Name]),
        string_length(Opening, Length),
        write(Stream, Opening), print_below([First|Others], Column + Length, Page), write(Stream, ')')
    ;   write_term(Stream, Term, Options)
    ).

print_below([Term|Terms], Indent, Page) :-
    Column is Indent,
    print_at(Term, 999, Column, Page),
    (   Terms == [] -> true
    ;   arg(1, Page, Stream), format(Stream, ",~n~*c", [Column, 0'\s]), print_below(Terms, Column, Page)
    ).

portray_clause(Stream, Clause, Options) :-
    option(variable_names(Names), Options, []),
    \+ \+ ( maplist([Name = Variable]>>ignore(Variable = '$VAR'(Name)), Names), portray_clause(Stream, Clause) ).

listing(Specification, Options) :- must_be(list, Options), listing(Specification).
