% The forms that declarations and rules take.
:- use_module(library(chr)).
:- handler forms.
:- constraints old/1.
constraints older/0.
:- rules first.
:- chr_type colour ---> red ; green.
:- chr_type list(T) ---> [] ; [T|list(T)].
:- chr_type palette == list(colour).
:- chr_constraint paint(?colour), mix(+palette), age(+natural), moded(+, -, ?), quiet/0, loud/0, noise/0, last/2.

first @ old(X) <=> X = new.
early(X) <=> X = declared_later.
:- chr_constraint early/1.
older <=> ( true ; true ).
moded(X, Y, _) <=> Y = X.
quiet # passive, loud ==> noise.
last(X, Y) <=> Y = mine(X).

%? old(R)
%= new
%? early(R)
%= declared_later
%? aggregate_all(count, older, R)
%= 2
%? moded(1, R, _)
%= 1
%? loud, quiet, findall(C, find_chr_constraint(C), R)
%= [quiet,loud]
%? quiet, loud, findall(C, current_chr_constraint(user:C), R)
%= [quiet,loud,noise]
%? last([1], R)
%= mine([1])
%? paint(blue)
%= error(type_error)
%? paint(C), C = blue
%= error(type_error)
%? catch(mix([red, blue]), error(R, _), true)
%= type_error(colour,blue)
%? age(-1)
%= error(type_error)
%? paint(red), mix([green]), age(0), with_output_to(string(R), chr_show_store(user))
%= "paint(red)\nmix([green])\nage(0)\n"
%! with_output_to(string(Text), (chr_trace, old(_), chr_notrace, old(_))), split_string(Text, ":", " ", [_, A, _, B, _, C, _]), R = [A, B, C]
%= ["Insert","Apply","Remove"]
