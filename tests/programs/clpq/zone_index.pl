% A table with many zones under one head finds, through its index, every answer that covers or unites with another.
:- use_module(library(clpq)).

% A shape is a list of constraints on x, y and z, some of which fix a variable and so change the head.
:- table inside/2.
inside(Seed, Point) :- shapes(Seed, Shapes), member(Shape, Shapes), within(Shape, Point).

within(Shape, Point) :- maplist(holds_at(Point), Shape).
holds_at(Point, c(I, J, Relation, Constant)) :-
    nth0(I, [0|Point], Left), nth0(J, [0|Point], Right), Point = [_, _, _],
    Comparison =.. [Relation, Left - Right, Constant],
    {Comparison}.

% A generator of its own keeps the table pure.
draw(Count, Value, Seed0, Seed) :- Seed is (Seed0 * 48271 + 1) mod 2147483647, Value is Seed // 7 mod Count.

shapes(Seed, Shapes) :- length(Shapes, 250), foldl(shape, Shapes, Seed, _).
shape(Shape) -->
    side(1, X), side(2, Y), side(3, Z), draw(12, Gap), draw(2, Kind),
    { Limit is Gap - 4, ( Kind =:= 0 -> Slant = [] ; Slant = [c(1, 2, =<, Limit)] ), append([X, Y, Z, Slant], Shape) }.
side(I, Side) -->
    draw(7, From), draw(4, Length), draw(6, Fraction), draw(3, Strict),
    {   Low is From + ( 1 rdiv 3 ) * ( Fraction // 5 ),
        High is Low + Length,
        (   Length =:= 0 -> Side = [c(I, 0, =, Low)]
        ;   Strict =:= 0 -> Side = [c(I, 0, >, Low), c(I, 0, =<, High)]
        ;   Side = [c(I, 0, >=, Low), c(I, 0, =<, High)]
        )
    }.

% Each answer as its point and its goals.
answers(Seed, Answers) :- findall(Plain-Goals, ( inside(Seed, Point), copy_term(Point, Plain, Goals) ), Answers).

lies_in(Point-Goals, Other-Others) :-
    \+ \+ ( subsumes_term(Other, Point), Other = Point, maplist(call, Goals), forall(member({C}, Others), entailed(C)) ).

% A plain table keeps every answer that has no constraints.
fault(Seed, covered(Inner, Outer)) :-
    answers(Seed, Answers),
    select(Inner, Answers, Others),
    \+ ground(Inner),
    member(Outer, Others),
    lies_in(Inner, Outer).
fault(Seed, differs_at(Point)) :-
    shapes(Seed, Shapes),
    between(1, 60, Trial),
    length(Halves, 3),
    foldl(draw(18), Halves, Trial, _),
    maplist([Half, Value]>>(Value is Half rdiv 2), Halves, Point),
    ( member(Shape, Shapes), within(Shape, Point) -> Wanted = true ; Wanted = false ),
    ( inside(Seed, Answer), Answer = Point -> Wanted == false ; Wanted == true ).

%! findall(Fault, ( between(1, 2, Seed), fault(Seed, Fault) ), R)
%= []
%! answers(1, Answers), length(Answers, Count), ( between(100, 240, Count) -> R = some_dropped ; R = Count )
%= some_dropped

% Intervals that come in any order are joined, whatever their denominators.
:- table joined/2.
joined(Count, X) :- between(1, Count, I), Low is (I * 7919 mod Count) rdiv 3, {X >= Low, X < Low + 1r3}.
%! findall(Low-High, ( joined(3000, X), inf(X, Low), sup(X, High) ), R)
%= [0-1000]

% Stripes are joined along one side, and stay apart along the other.
:- table stripe/2.
stripe(X, Y) :- between(0, 899, I), J is I * 337 mod 900, A is J mod 30, B is J // 30 * 2, {X >= A, X =< A + 1, Y >= B, Y =< B + 1}.
%! aggregate_all(count, stripe(_, _), R)
%= 30

% Zones that come in order do not make the index a chain.
:- table apart/1.
apart(X) :- between(1, 5000, I), {X > I, X < I + 1}.
%! aggregate_all(count, apart(_), R)
%= 5000

% Fifty zones under one head come first, so that the index has found no other row that they could be compared with.
:- table after_many/3.
after_many(_, f(_), X) :- between(1, 50, I), {X > 2 * I, X < 2 * I + 1}.
after_many(general, _, X) :- {X > 200, X < 300}.
after_many(general, f(_), X) :- {X > 210, X < 220}.
after_many(specific, f(b), X) :- {X > 210, X < 220}.
after_many(specific, f(_), X) :- {X > 200, X < 300}.
after_many(with_dif, f(_), X) :- {X > 200, X < 300}, dif(X, 250).
after_many(with_dif, f(_), X) :- {X > 210, X < 220}.
after_many(with_dif, f(_), X) :- {X > 190, X < 310}.
after_many(undefined, f(_), X) :- {X > 200, X < 300}, undefined.
after_many(undefined, f(_), X) :- {X > 210, X < 220}.
after_many(undefined, f(_), X) :- {X >= 300, X < 310}.
after_many(made_true, f(_), X) :- {X > 200, X < 300}, undefined.
after_many(made_true, f(_), X) :- {X > 200, X < 300}.
after_many(everything, f(_), X) :- ( {X > 0} ; {X < 1} ; {X > 5, X < 6} ).

late(Case, Spans) :-
    findall(Low-High-Truth,
            ( call_delays(after_many(Case, _, X), Delays), inf(X, Low), Low > 150, sup(X, High),
              ( Delays == true -> Truth = true ; Truth = undefined ) ),
            Spans).
%! late(general, R)
%= [200-300-true]
%! late(specific, R)
%= [200-300-true]
%! late(with_dif, R)
%= [190-310-true]
%! late(undefined, R)
%= [200-300-undefined,210-220-true,300-310-true]
%! late(made_true, R)
%= [200-300-true]
%! findall(Goals, ( after_many(everything, _, X), copy_term(X, _, Goals) ), R)
%= [[]]
