% Each unit of tests is a module, within the one around it.
:- module(shop, [total/1]).
:- op(700, xfx, costs).
:- dynamic item/1.

total(Total) :- aggregate_all(sum(Price), item(_ costs Price), Total).

:- begin_tests(first).
sample(1).
test(own_helper, all(X == [1])) :- sample(X).
test(shared_facts, [Total == 3, cleanup(retractall(item(_)))]) :- assertz(item(pen costs 3)), total(Total).
test(own_facts, all(X == [first])) :- assertz(seen(first)), seen(X).
:- end_tests(first).

:- begin_tests(second).
sample(2).
test(own_helper, all(X == [2])) :- sample(X).
test(own_facts, all(X == [second])) :- assertz(seen(second)), seen(X).
:- end_tests(second).

after(shop).

%! with_output_to(string(R), run_tests)
%= "% 5 passed, 0 failed, 0 blocked\n"
%? predicate_property(shop:after(_), implementation_module(R))
%= shop
%? findall(M, default_module(plunit_first, M), R)
%= [plunit_first,shop,user,system]
%! add_import_module(shop, plunit_first, start), R = cycle
%= error(permission_error)
