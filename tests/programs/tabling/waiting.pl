% Where a call may wait for an unfinished table, and where that is an error.
:- table cut/1, condition/1, soft/1, counted/1, every/0, guarded/1, recovered/1, inner/1, outer/1, thrower/1,
         before_cut/1, other_branch/1, deep/1.
cut(0).
cut(N) :- cut(M), !, N is M + 1.
condition(0).
condition(N) :- ( condition(M) -> N is M + 1 ; N = none ).
soft(0).
soft(N) :- ( soft(M) *-> N = M ; N = none ).
counted(0).
counted(N) :- aggregate_all(count, counted(_), N).
every :- forall(member(_, [1]), every).
guarded(0).
guarded(N) :- catch(guarded(M), unrelated, true), M < 3, N is M + 1.
recovered(0).
recovered(N) :- catch(( recovered(M), throw(at(M)) ), at(N), true).
outer(0).
outer(N) :- catch(thrower(N), stop, N = caught).
outer(N) :- inner(M), integer(M), M < 2, N is M + 1.
inner(N) :- outer(N).
thrower(N) :- inner(N).
thrower(_) :- throw(stop).
before_cut(N) :- true, !, ( N = 0 ; before_cut(M), M < 2, N is M + 1 ).
other_branch(N) :- ( other_branch(M), M < 2, N is M + 1 ; N = 0, ! ).
deep(0).
deep(N) :- helper(3, M), M < 3, N is M + 1.
helper(0, M) :- deep(M).
helper(K, M) :- K > 0, J is K - 1, call(helper, J, Found), M = Found.
all(Name, Sorted) :- findall(X, call(Name, X), Found), msort(Found, Sorted).
refusal(Goal, Table) :- catch(Goal, error(permission_error(_, incomplete_table, Call), _), functor(Call, Table, _)).

%! maplist(refusal, [cut(_), condition(_), soft(_), counted(_), every, recovered(_)], R)
%= [cut,condition,soft,counted,every,recovered]
%! catch(every, error(_, context(_, Message)), true), sub_atom(Message, _, _, _, 'tnot/1'), R = suggested
%= suggested
%! maplist(all, [guarded, before_cut, other_branch, deep], R)
%= [[0,1,2,3],[0,1,2],[0,1,2],[0,1,2,3]]
%! all(outer, R)
%= [0,1,2,caught]
