% Reading the edges of a timed automaton off goals that were written with plain constraints.
%
% The goal runs on a place (see domain/timed/place.c) whose clocks are new variables, and the constraints of each
% solution become an edge (see domain/timed/edge.h). That one run stands for all values of the clocks only if the
% goal commits to nothing about them, so it is watched. Whatever does not fit raises.
:- module(model_check_automaton_moves, []).

%!  place_moves(+Reader, +Source, +Positions, -Moves) is det.
%   Reader is reader(Initial, Step, Parameters, Unit), and Source is start or at(Place). Each move is
%   move(Edge, Place, NewPositions).
place_moves(reader(Initial, Step, Parameters, Unit), Source, Positions, Moves) :-
    findall(move(Edge, Place, New),
            ( (   Source = at(From)
              ->  state_for_all_clocks(From, Parameters, State, Count),
                  call(Step, State, _, Next)
              ;   state_for_all_clocks([], Parameters, _, Count),
                  call(Initial, Next)
              ),
              '$state_place'(Next, Positions, Place, Clocks, New),
              '$journal_edge'(Count, Unit, Clocks, Edge)
            ),
            Moves).

%!  place_cases(+Goal, +Parameters, +Unit, +Place, -Cases) is det.
%   Each case is an edge that leads nowhere. Goal is true of a state just where one of them can be taken.
place_cases(Goal, Parameters, Unit, Place, Cases) :-
    findall(Edge,
            ( state_for_all_clocks(Place, Parameters, State, Count),
              call(Goal, State),
              '$journal_edge'(Count, Unit, [], Edge)
            ),
            Cases).

state_for_all_clocks(Place, Parameters, State, Count) :-
    '$set_constraints_aside',
    '$place_state'(Place, State, Clocks),
    length(Clocks, Count),
    append(Clocks, Parameters, Numbers),
    '$begin_journal'(Numbers),
    '$watch_numbers'(Numbers).

%!  in_whole_units(?Unit, :Goal) is nondet.
%   Goal starts again with a larger Unit, by which all constants are multiplied, whenever it meets a fraction.
:- meta_predicate in_whole_units(?, 0), from_unit(+, ?, 0).
in_whole_units(Unit, Goal) :- from_unit(1, Unit, Goal).

from_unit(Least, Unit, Goal) :-
    catch(( Unit = Least, Goal ), '$finer_unit'(Factor), ( Larger is Least * Factor, from_unit(Larger, Unit, Goal) )).

%!  if_automaton(:Goal) is semidet.
%   Fails if Goal raises. The model's own error may come from a run that no true state makes, so it is left to the
%   general search to raise it. The search of an automaton makes cyclic terms, which the occurs check forbids.
:- meta_predicate if_automaton(0).
if_automaton(Goal) :-
    current_prolog_flag(occurs_check, false),
    catch(once(Goal), Ball, ( is_limit_ball(Ball), throw(Ball) )).

is_limit_ball(Ball) :- ( Ball = '$abandoned'(_) ; subsumes_term(error(resource_error(_), _), Ball) ).
