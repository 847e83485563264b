% What an exception means, in one sentence.
:- module('$error_messages', []).

%!  '$error_sentence'(+Formal, -Format, -Arguments) is semidet.
%   How a layer words an error of its own: in lower case, and without a full stop.
:- multifile '$error_sentence'/3.

%!  '$exception_sentence'(+Ball, -String) is det.
%   A ball that does not have the form which its name promises is shown as it is.
'$exception_sentence'(Ball, Sentence) :-
    (   catch(known_exception_sentence(Ball, Known), error(_, _), fail) -> Sentence = Known
    ;   brief_text("uncaught exception: ~q", [Ball], Sentence)
    ).

known_exception_sentence(Ball, _) :- var(Ball), !, fail.
known_exception_sentence(time_limit_exceeded, "the time limit was exceeded").
known_exception_sentence(error(Formal, Context), Sentence) :-
    nonvar(Formal),
    (   '$error_sentence'(Formal, Format, Arguments) -> true
    ;   standard_sentence(Formal, Format, Arguments) -> true
    ;   Format = "error: ~q", Arguments = [Formal]
    ),
    brief_text(Format, Arguments, Core),
    context_texts(Context, Before, After),
    format(string(Sentence), "~w~w~w", [Before, Core, After]).

context_texts(Context, "", After) :-
    subsumes_term(string(_, _), Context), !,
    Context = string(Text, Offset),
    Position is Offset + 1,
    brief_text(" (at character ~d of ~q)", [Position, Text], After).
context_texts(Context, Before, "") :-
    subsumes_term(file(_, _, _, _), Context), !,
    Context = file(Path, Line, Offset, _),
    Column is Offset + 1,
    brief_text("~w:~d:~d: ", [Path, Line, Column], Before).
context_texts(Context, Before, After) :-
    (   nonvar(Context), Context = context(Where, Message) -> true ; true ),
    context_culprit(Where, Culprit),
    strip_module(Culprit, _, Indicator),
    ( ground(Indicator), Indicator = _/_ -> brief_text("~q: ", [Indicator], Before) ; Before = "" ),
    ( nonvar(Message), Message \== '' -> brief_text(" (~w)", [Message], After) ; After = "" ).

standard_sentence(instantiation_error, "arguments are not sufficiently instantiated", []).
standard_sentence(uninstantiation_error(Term), "expected an unbound variable, but found ~q", [Term]).
standard_sentence(type_error(evaluable, Function), "~q is not an arithmetic function", [Function]).
standard_sentence(type_error(Type, Term), "type error: expected ~w, but found ~q~w", [Words, Term, Kind]) :-
    name_in_words(Type, Words),
    kind_of_culprit(Term, Kind).
standard_sentence(domain_error(Domain, Term), "domain error: expected ~w, but found ~q", [Words, Term]) :-
    name_in_words(Domain, Words).
standard_sentence(existence_error(procedure, Qualified), "unknown procedure ~q~w", [Indicator, Suggestion]) :-
    without_default_module(Qualified, Indicator),
    catch('$explain_undefined'(Indicator, Suggestion), error(_, _), Suggestion = "").
standard_sentence(existence_error(source_sink, File), Format, [File]) :-
    (   subsumes_term(library(_), File) -> Format = "~q is not available"
    ;   Format = "no source is named ~q; a session cannot read files, so send its text as a source"
    ).
standard_sentence(existence_error(matching_rule, Goal), "no rule matches ~q", [Goal]).
standard_sentence(existence_error(Kind, Term), "~w ~q does not exist", [Words, Term]) :-
    name_in_words(Kind, Words).
standard_sentence(existence_error(Kind, Term, Place), "~w ~q does not exist in ~q", [Words, Term, Place]) :-
    name_in_words(Kind, Words).
standard_sentence(permission_error(modify, static_procedure, Indicator),
                   "no permission to modify static procedure ~q~w", [Indicator, Advice]) :-
    static_procedure_advice(Indicator, Advice).
standard_sentence(permission_error(Action, Kind, Term), "no permission to ~w ~w ~q", [Verb, Noun, Term]) :-
    name_in_words(Action, Verb),
    name_in_words(Kind, Noun).
standard_sentence(representation_error(Limit), "a value cannot be represented: the limit is ~w", [Limit]).
standard_sentence(evaluation_error(Cause), "arithmetic error: ~w", [Words]) :-
    ( Cause == zero_divisor -> Words = "division by zero" ; name_in_words(Cause, Words) ).
standard_sentence(resource_error(Resource), "not enough resources: ~w", [Words]) :-
    name_in_words(Resource, Words).
standard_sentence(syntax_error(Cause), "syntax error: ~w", [Words]) :- name_in_words(Cause, Words).
standard_sentence(load_error(Message), "~w", [Message]).
standard_sentence(system_error, "system error", []).
standard_sentence(system_error(Cause), "system error: ~w", [Cause]).
standard_sentence(format(Problem), "format error: ~w", [Words]) :- name_in_words(Problem, Words).
standard_sentence(format(Format, Arguments), Format, Arguments).
standard_sentence(format_argument_type(Type, Term), "format error: ~~~w cannot take ~q", [Type, Term]).
standard_sentence(occurs_check(Variable, Term), "~q cannot be unified with ~q, which contains it",
                   [Variable, Term]).
standard_sentence(duplicate_key(Key), "the key ~q occurs twice", [Key]).
standard_sentence(determinism_error(Goal, det, Found, _), "~q must succeed once, but ~w", [Goal, How]) :-
    ( Found == fail -> How = failed ; How = 'left a choice point' ).
standard_sentence(assertion_failed(Qualified), "assertion failed: ~q", [Goal]) :-
    strip_module(Qualified, _, Goal).
standard_sentence(assertion_error(_, Goal), Format, Arguments) :-
    standard_sentence(assertion_failed(Goal), Format, Arguments).

static_procedure_advice(Indicator, Advice) :-
    (   catch(pi_head(Indicator, Head), error(_, _), fail), '$predicate'(Head, Origin, _, _) -> true
    ;   Origin = none
    ),
    (   Origin == program -> Advice = "; declare it dynamic"
    ;   Head = (_, _), Origin == core -> Advice = "; is there a comma where a full stop or :- belongs?"
    ;   Origin == core -> Advice = ", which is built in"
    ;   Advice = ""
    ).

name_in_words(Name, Words) :-
    (   atom(Name) -> atomic_list_concat(Parts, '_', Name), atomic_list_concat(Parts, ' ', Words)
    ;   Words = Name
    ).

kind_of_culprit(Term, Kind) :-
    (   var(Term) -> Kind = " (a variable)"
    ;   atom(Term) -> Kind = " (an atom)"
    ;   string(Term) -> Kind = " (a string)"
    ;   integer(Term) -> Kind = " (an integer)"
    ;   float(Term) -> Kind = " (a float)"
    ;   Kind = ""
    ).
