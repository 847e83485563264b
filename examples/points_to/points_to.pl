% Andersen's points-to analysis, with fields, on facts from CSV files. In this folder:
%
%     slg query points_to.pl --header --facts new=new.csv --facts assign=assign.csv \
%         --facts store=store.csv --facts load=load.csv -g 'points_to(Variable, Object)'
%
% The files describe this program, whose objects are named after their class and line:
%
%     1  first = new Node;    5  first.next = second;    9  while (...)
%     2  second = new Node;   6  first.item = apple;    10      cursor = cursor.next;
%     3  apple = new Apple;   7  second.item = pear;    11  fruit = cursor.item;
%     4  pear = new Pear;     8  cursor = first;        12  head = first.item;
:- table points_to/2, field_points_to/3, may_alias/2.

points_to(Variable, Object) :- new(Variable, Object).
points_to(Variable, Object) :- assign(Variable, Source), points_to(Source, Object).
points_to(Variable, Object) :-
    load(Variable, Base, Field),
    points_to(Base, Holder),
    field_points_to(Holder, Field, Object).

field_points_to(Holder, Field, Object) :-
    store(Base, Field, Source),
    points_to(Base, Holder),
    points_to(Source, Object).

may_alias(Variable, Other) :-
    points_to(Variable, Object),
    points_to(Other, Object),
    Variable \== Other.
