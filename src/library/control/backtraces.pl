% Backtraces as a program sees them. They are made in src/debug.
:- module(prolog_stack, [catch_with_backtrace/3, get_prolog_backtrace/2, print_prolog_backtrace/2, backtrace/1]).

:- meta_predicate catch_with_backtrace(0, ?, 0), '$explained'(0).

% As the recovery of a catch/3, this has the machine take a backtrace before it unwinds the stack.
'$explained'(Recovery) :- call(Recovery).

catch_with_backtrace(Goal, Catcher, Recovery) :-
    (   var(Catcher) -> true
    ;   Catcher = error(Formal, _) -> Ball = error(Formal, _)
    ;   Ball = Catcher
    ),
    catch(Goal, Ball, '$explained'(recover_with_backtrace(Ball, Catcher, Recovery))).

% A catcher that asks for the context as it was raised still gets that.
recover_with_backtrace(Ball, Catcher, Recovery) :-
    (   ball_with_backtrace(Ball, Traced), Catcher = Traced -> true
    ;   Catcher = Ball -> true
    ;   throw(Ball)
    ),
    call(Recovery).

ball_with_backtrace(error(Formal, Context), error(Formal, context(prolog_stack(Frames), Message))) :-
    ( var(Context) -> true ; Context = context(Culprit, Message) -> true ; Formal = existence_error(procedure, Context) ),
    \+ subsumes_term(prolog_stack(_), Culprit),
    '$caught_backtrace'(Reports),
    maplist(frame_of_report, Reports, Callers),
    ( var(Culprit) -> Frames = Callers ; Frames = [frame(Culprit, built_in)|Callers] ).

frame_of_report({Members}, frame(Indicator, Place)) :-
    memberchk(predicate = Indicator, Members),
    (   memberchk(source = Name, Members), memberchk(line = Line, Members)
    ->  atom_string(Source, Name),
        Place = Source:Line
    ;   Place = unknown
    ).

get_prolog_backtrace(Depth, Frames) :-
    must_be(nonneg, Depth),
    '$current_backtrace'(Reports),
    findall(Frame, ( nth1(Number, Reports, Report), Number =< Depth, frame_of_report(Report, Frame) ), Frames).

print_prolog_backtrace(Stream, Frames) :-
    must_be(list, Frames),
    forall(member(Frame, Frames), ( frame_line(Frame, Format-Arguments), format(Stream, Format, Arguments), nl(Stream) )).

backtrace(Depth) :-
    get_prolog_backtrace(Depth, Frames),
    print_prolog_backtrace(user_error, Frames).

frame_line(Frame, Line) :-
    (   subsumes_term(frame(_, _:_), Frame)
    ->  Frame = frame(Indicator, Source:Number),
        Line = "  in ~q at ~w:~w"-[Indicator, Source, Number]
    ;   subsumes_term(frame(_, _), Frame)
    ->  arg(1, Frame, Indicator),
        Line = "  in ~q"-[Indicator]
    ;   type_error(frame, Frame)
    ).

%!  backtrace_lines(+Ball, -Lines) is det.
%   What print_message/2 adds to the sentence about an error.
backtrace_lines(Ball, Lines) :-
    (   subsumes_term(error(_, context(prolog_stack(_), _)), Ball),
        Ball = error(_, context(prolog_stack(Frames), _)),
        is_list(Frames)
    ->  findall(Item, ( member(Frame, Frames), Frame \= frame(_, built_in), ( Item = nl ; frame_line(Frame, Item) ) ), Lines)
    ;   Lines = []
    ).

%!  context_culprit(+Where, -Culprit) is det.
%   The built-in that the first argument of context/2 names, also if a backtrace has taken its place.
context_culprit(Where, Culprit) :-
    ( subsumes_term(prolog_stack([frame(_, built_in)|_]), Where) -> Where = prolog_stack([frame(Culprit, _)|_]) ; Culprit = Where ).
