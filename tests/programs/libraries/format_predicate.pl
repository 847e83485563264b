% A program's own directives for format/2.
:- format_predicate(x, hexadecimal(_, _)).
hexadecimal(default, Number) :- !, format("0x~16r", [Number]).
hexadecimal(Width, Number) :- format("~w:~16r", [Width, Number]).

:- table shown/1.
shown(Text) :- format(atom(Text), "~a ~x~t~12|~*c~4x ~@", [at, 255, 2, 0'-, 16, write(end)]).

% A library with common names is not read unless it is imported.
%? assignment([[1]], R)
%= error(existence_error)

%? shown(R)
%= 'at 0xff     --4:10 end'
%! format(atom(R), "~w ~w", [one])
%= error(format)
