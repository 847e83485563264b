% Declarations and table built-ins as programs written for XSB have them.
:- use_module(library(tables)).
:- use_module(library(increval)).
:- import get_residual/2 from tables.
:- use_variant_tabling p/0, q/0.
:- use_incremental_tabling some/1.
:- use_incremental_dynamic known/1.
:- dynamic linked/2 as (tabled, incremental).
:- table sinks/1 as subgoal_abstract(2).
p :- tnot(q).
q :- 't not'(p).
known(1).
some(X) :- known(X).
some(2) :- p, q.
some(2) :- undefined.
linked(X, Y) :- linked(Y, X).
sinks(X) :- sinks(f(X)).
sinks(f(f(f(f(a))))).

%! findall(X-Body, get_residual(some(X), Body), R)
%= []
%! forall(some(_), true), findall(X-Body, get_residual(some(X), Body), R)
%= [1-[],2-[p,q],2-[undefined]]
%! get_residual(some(2), _), '$answer_truth'(R)
%= true
%! variant_get_residual(some(2), _)
%= failed
%! variant_get_residual(p, R)
%= [tnot(q)]
%! findall(X-Condition, answer_residual(some(X), Condition), R)
%= [1-true,2-(p,q;undefined)]
%! get_call(some(X), Table, Return), findall(X-Truth, get_returns_and_tvs(Table, Return, Truth), R)
%= [1-t,2-u]
%! findall(Return, (get_calls(some(2), Table, Return), get_returns(Table, Return)), R)
%= [ret(2)]
%! findall(Answer, get_returns_for_call(some(_), Answer), R)
%= [some(1),some(2)]
%! get_returns(nothing, _)
%= error(type_error)
%! incr_assert(known(2)), findall(X-Truth, call_tv(some(X), Truth), R)
%= [1-true,2-true]
%! abolish_table_pred(some/1, []), get_calls(some(_), _, _)
%= failed
%! assertz(linked(a, b)), findall(X-Y, linked(X, Y), R)
%= [a-b,b-a]
%! sinks(a), \+ sinks(b), findall(X, sinks(f(f(f(X)))), L), msort(L, R)
%= [a,f(a)]
%! table(cost(_, min) as subgoal_abstract(1))
%= error(domain_error)
