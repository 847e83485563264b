% Formatted output, write_term/2 and streams.
written(Goal, Text) :- with_output_to(string(Text), Goal).

%? format(atom(R), "~w ~q ~a ~s ~i~c~3c ~~~2n", ['A b', 'A b', 1.5, `cs`, skipped, 0'é, 0'x])
%= 'A b \'A b\' 1.5 cs éxxx ~\n\n'
%? format(atom(R), "~d ~2d ~D ~2D ~2d ~I", [1+2, 5, 1234567, -1234567, -5, 1000000])
%= '3 0.05 1,234,567 -12,345.67 -0.05 1_000_000'
%? format(atom(R), "~8r ~16R ~*c", [64, 255, 2, 0'-])
%= '100 FF --'
%? format(atom(R), "~2f ~0f ~0f ~3e ~g ~20f", [1, 0.5, 2.5, 12345.678, 0.1, 0.1])
%= '1.00 0 2 1.235e+04 0.1 0.10000000000000000555'
%? format(atom(R), "~30f ~0f ~2f ~2f", [1r3, 1r2, 100000000000000000000000, inf])
%= '0.333333333333333333333333333333 1 100000000000000000000000.00 inf'
%? format(atom(A), "~2000f", [0.5]), atom_length(A, R)
%= 2002
%? format(atom(R), "~w~t~w~10|~w~t~4+~w~+~w~`-t~30|~n~t~w~t~11|x", [a, b, c, d, e, fo])
%= 'a        bc   d       e-------\n    fo     x'
%? format(atom(R), "abcdefgh~5|m~3+n~ta~tb~tc~11+d", [])
%= 'abcdefghm  n  a   b  cd'
%! format(atom(R), "é~`·t~4|é\tb~t~12|c", [])
%= 'é···é\tb   c'
%? written((write(abc), format("~w~t~5+x~N~Ny", [d])), R)
%= "abcd x\ny"
%? format(atom(R), "~k ~p ~W", [[X, 'B', X, _]+1, '$VAR'(1), f('A', b), [quoted(true), spacing(next_argument)]])
%= '+([A,\'B\',A,_],1) B f(\'A\', b)'
%? format(atom(R), "<~@~t~6|~@>", [write(a), format("~w", b)])
%= '<a    b>'
%? format(codes(R, [end]), "~w", hello)
%= [104,101,108,108,111,end]
%? format(chars(R), `~w`, [[a]])
%= ['[',a,']']
%? format(atom(a), "b", [])
%= failed
%? catch(format(atom(_), "~a", []), error(R, _), true)
%= format('not enough arguments')
%? catch(format(atom(_), "~a", [a, b]), error(R, _), true)
%= format('too many arguments')
%? catch(format(atom(_), "~z", [a]), error(R, _), true)
%= existence_error(format_character,z)
%? catch(format(atom(_), "~d", [1.0]), error(R, _), true)
%= format_argument_type(d,1.0)
%? catch(format(atom(_), "~37r", [1]), error(R, _), true)
%= domain_error(radix,37)
%? catch(format(nowhere, "a", []), error(R, _), true)
%= existence_error(stream,nowhere)
%! format(atom(_), "~*c", [1000000000000, 0'a])
%= error(resource_error)
%? written(write_canonical(f(X, _, X, '$VAR'(1), "s", [a], {a}, 1+2)), R)
%= "f(A,_,A,'$VAR'(1),\"s\",[a],{}(a),+(1,2))"
%? written(write_term(f(X, Y, 'a b'), [variable_names(['X' = X, 'Y' = Y, 'Z' = X]), quoted(true)]), R)
%= "f(X,Y,'a b')"
%? written(write_term([{a}, 1+2, '$VAR'(27), '$VAR'('Name')], [ignore_ops(true), numbervars(true)]), R)
%= "[{a},+(1,2),B1,Name]"
%? written(write_term([1, 2, 3, 4, 5], [max_depth(3)]), R)
%= "[1,2|...]"
%? written((write_term(a+b, [priority(0)]), write_term(+, [fullstop(true), nl(true)])), R)
%= "(a+b)+ .\n"
%? written(write_term([a], [dotlists(true)]), R)
%= ".(a,[])"
%? catch(write_term(a, [quoted(perhaps)]), error(R, _), true)
%= type_error(bool,perhaps)
%? catch(write_term(a, [variable_names([a = _])]), error(R, _), true)
%= domain_error(variable_name,a)
%? X = [a|X], Y = g(Y, X), written(print(h(X, Y)), R)
%= "@(h(S_1,S_2),[S_1=[a|S_1],S_2=g(S_2,S_1)])"
%? written((tab(1+1), put_char(a), writeln("s"), nl, writeq('\e\n')), R)
%= "  as\n\n'\\x1B\\\\n'"
%? written((write(a), written(write(b), Inner), write(c)), Outer), R = Outer-Inner
%= "ac"-"b"
%? written((write(a), \+ written((write(b), fail), _), write(c)), R)
%= "ac"
%? written((write(a), catch(written((write(b), throw(x)), _), x, true), write(c)), R)
%= "ac"
%? written((current_output(S), written(write(S, outer), _)), R)
%= "outer"
%? written((current_output(Old), open_null_stream(S), set_output(S), write(a), set_output(Old), close(S), write(b)), R)
%= "b"
%? catch(write(user_input, a), error(R, _), true)
%= permission_error(output,stream,user_input)
%? catch(write(1, a), error(R, _), true)
%= domain_error(stream_or_alias,1)
%? open_string("f(x). é b. \"s\".\nline", S), read(S, A), catch(read(S, _), error(B, _), true), read(S, C), R = [A, B, C]
%= [f(x),syntax_error(operator_expected),"s"]
%? open_string("é\nb\r\n", S), peek_char(S, A), get_code(S, B), read_line_to_string(S, C), read_line_to_string(S, D), get_char(S, E), R = [A, B, C, D, E]
%= [é,233,"","b",end_of_file]
%? open_string("a", S), close(S), catch(get_char(S, _), error(existence_error(R, _), _), true)
%= stream
%! read(A), get_char(B), get_code(C), R = [A, B, C]
%= [end_of_file,end_of_file,-1]
%! catch(open('/etc/hostname', read, _), error(R, _), true)
%= permission_error(open,source_sink,'/etc/hostname')
%! shell(true)
%= error(permission_error)
%! halt
%= error(permission_error)
%? open_string("abc", S), peek_string(S, 2, A), read_string(S, N, B), R = [A, N, B]
%= ["ab",3,"abc"]
