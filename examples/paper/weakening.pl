% A projection may weaken a constraint instead of dropping it: a set with some local element is not empty.
:- chr_constraint element/2, nonempty/1, project/1.

nonempty(Set) \ nonempty(Set) <=> true.
project(Arguments) \ element(Item, Set) <=> var(Item), \+ is_among(Item, Arguments) | nonempty(Set).
project(_) <=> true.

is_among(Variable, Arguments) :- member(Argument, Arguments), Argument == Variable, !.

:- table_chr grown(chr) with [projection(project)].

grown(Set) :- element(_, Set).
grown(Set) :- grown(Set), element(_, Set).

%! findall(Name, (grown(_), find_chr_constraint(Constraint), functor(Constraint, Name, _)), R)
%= [nonempty]
