% The CHR rules that fire during a step. While a query is being explained, each rule calls note_firing/3 just before
% its body, if there is a log: see chr_report_firings in chr/chr.h.
%
% A log is all(Count, Steps), with the newest step first, or last(Goal, Noted), which outlasts the failure of Goal.
:- module('$explain_firings', []).

firings_max(100).

%!  firings_begin(-Log) is det.
firings_begin(Log) :- ( Log = all(0, []), '$set_firing_log'(Log) -> true ; Log = none ).

%!  firings_end(+Log, -Steps) is det.
%   If there were too many firings, one step of the kind `omitted` stands for the later ones.
firings_end(none, []).
firings_end(all(_, Steps), Steps) :- '$set_firing_log'([]).

%!  last_firing(+Goal, -Step) is semidet.
%   Runs a goal that is known to fail, and gives the last rule that fires before it does.
last_firing(Goal, Step) :-
    Log = last(Goal, none),
    \+ ( '$set_firing_log'(Log), replayed(Goal) ),
    arg(2, Log, Instance-Step),
    ( Instance =@= Goal -> Instance = Goal ; true ).

note_firing(Log, Fact, Place) :-
    (   Log = last(Goal, _)
    ->  firing_step(Fact, Place, false, Step),
        ( is_shown_whole(Goal-Step) -> copy_term_nat(Goal-Step, Noted) ; Noted = none ),
        nb_setarg(2, Log, Noted)
    ;   Log = all(Count, Steps), firings_max(Max), Count =< Max
    ->  ( Count < Max -> firing_step(Fact, Place, true, Step) ; Step = step(omitted, true, [], true, _, []) ),
        add_to_count(Log, 1, _),
        setarg(2, Log, [Step|Steps])
    ;   true
    ).

% The step's goal is the rule as it was written, with the values that its variables have.
firing_step('$chr_rule'(Name, Removed, Kept, Guard, Body), Place, Truth, step(firing, Rule, Place, Truth, _, [])) :-
    strip_module(Guard, _, Test),
    strip_module(Body, _, Action),
    ( Test == true -> Right = Action ; Right = '|'(Test, Action) ),
    (   Removed == [] -> written_heads(Kept, Left), Unnamed = '==>'(Left, Right)
    ;   Kept == [] -> written_heads(Removed, Left), Unnamed = '<=>'(Left, Right)
    ;   written_heads(Kept, Staying), written_heads(Removed, Going), Unnamed = '<=>'('\\'(Staying, Going), Right)
    ),
    ( Name = named(Label) -> Rule = '@'(Label, Unnamed) ; Rule = Unnamed ).

written_heads(Heads, Conjunction) :-
    maplist(written_head, Heads, Goals),
    goals_conjoined(Goals, Conjunction).

written_head(Marked, Goal) :- arg(1, Marked, Qualified), strip_module(Qualified, _, Goal).
