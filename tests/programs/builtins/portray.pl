% portray/1 takes part in print/1, ~p and the option portray(true), and in nothing else.
portray(secret(_)) :- write(hidden).

%? with_output_to(atom(R), print(f('A', [secret(1), b|secret(2)], secret(3)+1)))
%= 'f(\'A\',[hidden,b|hidden],hidden+1)'
%? format(atom(R), "~p~t~10|~q ~W", [secret(1), secret(2), g(secret(3)), [portray(true)]])
%= 'hidden    secret(2) g(hidden)'
