% The libraries that are read on demand. Most are not imported here, so a call has to find them.
:- use_module(library(http/json)).
:- use_module(library(coinduction)).
:- use_module(library(simplex)).
:- use_module(library(dcgs)).

% A library keeps its own meaning of a name that the program redefines, and is not expanded by its hooks.
selectchk(_, _, _) :- throw(hijacked).
goal_expansion(next_token_start(_, _), fail).

%? atom_json_dict('{"kind":"point","x":1}', D, [tag(kind)]), dict_pairs(D, T, P), R = T-P
%= point-[x-1]

% A program's definition comes first, and a library's private names stay private.
oset_is(mine).
%! oset_power([a], P), findall(X, oset_is(X), L), R = P-L
%= [[],[a]]-[mine]
%! with_and_without(a, [], R)
%= error(existence_error)

% A table cannot read a library, so the load does.
:- table common/1.
common(General) :- term_subsumer(f(a, a, b), f(c, c, b), General).
%? common(R), numbervars(R)
%= f(A,A,b)
:- table bytes/1.
bytes(Bytes) :- string_bytes("é€😀", Bytes, utf8).
:- initialization(( bytes(Bytes), assertz(early(Bytes)) )).
%? early(B), string_bytes(S, B, utf8), R = B-S
%= [195,169,226,130,172,240,159,152,128]-"é€😀"
%? phrase(utf8_codes(R), [0xC3, 0x28])
%= failed

% A query's own call reads it too, also of a meta-predicate.
%? concurrent_maplist([X, Y]>>member(Y, [X, no]), [1, 2], R)
%= [1,2]
%? findall(L, concurrent_maplist([X, Y]>>member(Y, [X, no]), [1], L), R)
%= [[1]]

%? term_factorized(f(g(h(a)), g(h(a)), h(a), b, b), S, B), R = S-B, numbervars(R)
%= f(A,A,B,b,b)-[A=g(B),B=h(a)]
%? X = f(X), term_factorized(X, S, B), R = S-B, numbervars(R)
%= A-[A=f(A)]
%? foldsubterms([A, B, N0, N]>>( integer(A), B is A + 1, N is N0 + A ), f(1, g(2), x), T, 0, S), R = T-S
%= f(2,g(3),x)-3
%? mapsubterms_var([A, v]>>var(A), f(_, [_]), R)
%= f(v,[v])
%? same_functor(T, f(a, b), N, A), numbervars(T), R = T-N/A
%= f(A,B)-f/2
%? free_variables(X^p(X, Y, Z), Z, [], L), ( L == [Y] -> R = yes ; R = no )
%= yes
%? scanl([A, B, C, S0, S]>>( S is S0 + A * B * C ), [1, 2], [1, 2], [1, 2], 0, R)
%= [0,1,9]
%? list_to_rbtree([a-1, b-2], T), rb_partial_map(T, [b], succ, U), rb_visit(U, R)
%= [a-1,b-3]
%? list_to_rbtree([a-1], T), rb_clone(T, U, [K-v]), rb_lookup(K, R, U)
%= v

% JSON
%? atom_json_term('{"a": "x\\u00e9\\ud83d\\ude00\\n", "b": [true, null, -1.5e1, {}]}', R, [])
%= json([a='xé😀\n',b=[@(true),@(null),-15.0,json([])]])
%? atom_json_term(R, json([a = 1, b = [1, "x\"", y], c = json([d = @(true)])]), [as(string)])
%= "{\"a\":1, \"b\": [1, \"x\\\"\", \"y\" ], \"c\": {\"d\":true}}"
%? atom_json_dict(R, _{a: [1, 2], long: "text"}, [as(string), width(20)])
%= "{\n  \"a\": [1, 2 ],\n  \"long\":\"text\"\n}"
%! findall(E, ( member(T, ['{"a":}', '[1 2]', '{"a" 1}', '"a', '"\\ud83d"', '0x1', '']), catch(atom_json_dict(T, _, []), error(syntax_error(json(E)), _), true) ), R)
%= [illegal_json,illegal_array,illegal_object,eof_in_string,illegal_string_escape,illegal_json,unexpected_end_of_file]
%? atom_json_term(_, json([a = f(x)]), [])
%= error(type_error)

% Linear programs
workshop -->
    constraint(wood, [x, 2*y] =< 14), constraint(ratio, [3*x, -1*y] >= 0), constraint(gap, [x, -1*y] =< 2).
solved(State) :- gen_state(Empty), workshop(Empty, Program), maximize([3*x, 4*y], Program, State).
%? solved(S), objective(S, O), maplist(variable_value(S), [x, y], V), maplist(shadow_price(S), [wood, ratio, gap], P), R = O-V-P
%= 34-[6,4]-[7r3,0,2r3]
%? gen_state(S0), constraint([2*x, 2*y] >= 3, S0, S1), constraint(integral(x), S1, S2), constraint(integral(y), S2, S3), minimize([3*x, 4*y], S3, S), objective(S, R)
%= 6
%? gen_state(S0), constraint(c, [x] =< 4, S0, S1), constraint_add(c, [x], S1, S2), maximize([x], S2, S), objective(S, R)
%= 2
%? gen_state(S0), constraint([x] >= 4, S0, S1), maximize([x], S1, R)
%= failed
%? transportation([3, 2], [2, 3], [[1, 2], [3, 1]], R)
%= [[2,1],[0,2]]
%? assignment([[1, 2], [2, 5]], R)
%= [[0,1],[1,0]]

% Functions
:- arithmetic_function(twice/1).
:- arithmetic_function(ten/0).
twice(X, Y) :- Y is 2 * X.
ten(10).
scaled(X, Y) :- twice(X) > ten, Y is twice(X + ten) + 1.
%? findall(Y, ( member(X, [5, 6]), scaled(X, Y) ), R)
%= [33]
%? arithmetic_expression_value(twice(ten) - 1, R)
%= 19

:- coinductive ones/1.
ones([1|Rest]) :- ones(Rest).
%? A = [1|A], B = [1, 0|B], ones(A), \+ ones(B), R = yes
%= yes

:- setting(depth, nonneg, 3, "How deep").
:- setting(width, integer, setting(depth) * 2, "How wide").
%? setting(width, A), set_setting(depth, 5), setting(width, B), restore_setting(depth), setting(depth, C), R = [A, B, C]
%= [6,10,3]
%? set_setting(depth, -1)
%= error(type_error)

flags([ [opt(loud), type(boolean), default(false), shortflags([v]), longflags([verbose])],
        [opt(count), type(integer), default(1), shortflags([n]), longflags([count]), help('how many')]
      ]).
%? flags(F), opt_parse(F, ['-n', '3', file, '--count=4'], O, P), R = O-P
%= [loud(false),count(4)]-[file]
%? flags(F), opt_parse(F, ['--zip'], R, _)
%= error(existence_error)
%! flags(F), opt_help(F, R)
%= '--verbose -v  boolean=false  \n--count -n  integer=1        how many\n'

%? intercept_all(X, ( send_signal(got(1)), ( send_signal(got(2)), fail ; true ) ), got(X), R)
%= [1]
%? nb_intercept_all(X, ( send_signal(got(1)), ( send_signal(got(2)), fail ; true ) ), got(X), R)
%= [1,2]
%? send_signal(lost)
%= error(unintercepted_signal)
%? listen(ask(X), X = 42), broadcast_request(ask(R))
%= 42

next_square(N, Next, Square) :- N < 4, flag(squares, Calls, Calls + 1), Next is N + 1, Square is N * N.
%? lazy_list(next_square, 1, L), \+ L = [1, 5|_], L = [1, 4|_], flag(squares, C, C), lazy_list_length(L, N), R = C-N
%= 2-3

%? with_output_to(string(R), print_term(f([aaaa, bbbb], c), [right_margin(10)]))
%= "f([ aaaa,\n    bbbb\n  ],\n  c)"
%! findall(A, phrase(( ..., seq([A, b]), ... ), [a, b, c, b]), R)
%= [a,c]
%? call_time(true, T), dict_keys(T, R)
%= [cpu,inferences,wall]
%! cmp_versions(R, '9.1.22', '9.10')
%= <

:- dynamic stock/1.
stock(1).
%? snapshot(( assertz(stock(2)), retract(stock(1)), asserta(stock(0)), transaction_updates(U) )), maplist([T, N]>>functor(T, N, _), U, R)
%= [assertz,erased,asserta]
%? clause(stock(1), true, Ref), blob(Ref, clause), clause_property(Ref, file(F)), source_file(stock(_), F), file_base_name(F, R)
%= 'on_demand.pl'
%? rule(twice(1, 2), R), numbervars(R)
%= twice(A,B):-B is 2*A

%? in_temporary_module(M, assertz(M:local(1)), M:local(X)), \+ catch(M:local(_), _, fail), R = X
%= 1
:- push_operators([op(700, xfx, likes)]).
fond(a likes b).
:- pop_operators.
%? fond(R)
%= likes(a,b)

%? '$skip_list'(N, [a, b|c], T), R = N-T
%= 2-c
%! with_output_to(string(R), ( current_output(S), portray_clause(S, f(X, Y, Y, _, '$VAR'(0), '$VAR'(x)), [variable_names(['Name' = X])]) ))
%= "f(Name, B, B, _, A, '$VAR'(x)).\n"
