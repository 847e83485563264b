% Linear and integer programs over named variables, solved by library(clpq).
%
% A state is program(Constraints, Integers), or solved(Program, Goal, Optimum, Values). A constraint is
% Name-row(Terms, Relation, Bound), whose terms are Variable-Coefficient. No variable is negative.
:- module('library(simplex)',
          [ gen_state/1, constraint/3, constraint/4, constraint_add/4, maximize/3, minimize/3, objective/2,
            variable_value/3, shadow_price/3, transportation/4, assignment/2
          ],
          [needs_import]).

gen_state(program([], [])).

program_of(State, Program) :-
    must_be(nonvar, State),
    ( State = solved(Program, _, _, _) -> true ; State = program(_, _) -> Program = State ; type_error(simplex_state, State) ).

constraint(Constraint, State0, State) :- constraint([], Constraint, State0, State).

constraint(Name, Constraint, State0, State) :-
    program_of(State0, program(Rows, Integers)),
    must_be(nonvar, Constraint),
    (   Constraint = integral(Variable) -> State = program(Rows, [Variable|Integers])
    ;   Constraint =.. [Relation, Sum, Given], memberchk(Relation, [=, =<, >=])
    ->  sum_terms(Sum, Terms),
        Bound is rationalize(Given),
        State = program([Name-row(Terms, Relation, Bound)|Rows], Integers)
    ;   domain_error(linear_constraint, Constraint)
    ).

constraint_add(Name, Sum, State0, program(Rows, Integers)) :-
    program_of(State0, program(Rows0, Integers)),
    sum_terms(Sum, Added),
    once(select(Name-row(Terms0, Relation, Bound), Rows0, Name-row(Terms, Relation, Bound), Rows)),
    append(Added, Terms0, Terms).

sum_terms(Sum, Terms) :-
    must_be(list, Sum),
    maplist(sum_term, Sum, Terms).

sum_term(Product, Variable-Coefficient) :-
    must_be(ground, Product),
    ( Product = Factor*Variable -> Coefficient is rationalize(Factor) ; Variable = Product, Coefficient = 1 ).

maximize(Sum, State0, State) :- optimize(-1, Sum, State0, State).
minimize(Sum, State0, State) :- optimize(1, Sum, State0, State).

% Fails if there is no solution, or no bound.
optimize(Sign, Sum, State0, solved(Program, Sign-Terms, Optimum, Values)) :-
    program_of(State0, Program),
    sum_terms(Sum, Terms),
    findall(Least-Pairs, once(least_value(Program, Sign, Terms, Least, Pairs)), [Least-Pairs]),
    Optimum is Sign * Least,
    list_to_assoc(Pairs, Values).

least_value(program(Rows, Integers), Sign, Terms, Least, Pairs) :-
    findall(Name, ( ( member(_-row(Some, _, _), Rows) ; Some = Terms ), member(Name-_, Some) ), Used, Integers),
    sort(Used, Names),
    pairs_keys_values(Pairs, Names, Variables),
    list_to_assoc(Pairs, Named),
    maplist(not_negative, Variables),
    maplist(post_row(Named), Rows),
    foldl(add_term(Named), Terms, 0, Cost),
    maplist(named_variable(Named), Integers, Whole),
    (   Whole == [] -> true ; bb_inf(Whole, Sign * Cost, _, Chosen), Whole = Chosen ),
    inf(Sign * Cost, Least, Variables, Vertex),
    Variables = Vertex.

not_negative(Variable) :- {Variable >= 0}.

named_variable(Named, Name, Variable) :- get_assoc(Name, Named, Variable).

add_term(Named, Name-Coefficient, Sum, Sum + Coefficient * Variable) :- get_assoc(Name, Named, Variable).

post_row(Named, _-row(Terms, Relation, Bound)) :-
    foldl(add_term(Named), Terms, 0, Sum),
    Constraint =.. [Relation, Sum, Bound],
    {Constraint}.

objective(solved(_, _, Optimum, _), Optimum).

variable_value(solved(_, _, _, Values), Name, Value) :- ( get_assoc(Name, Values, Found) -> Value = Found ; Value = 0 ).

% The size of the constraint's variable in a solution of the dual program.
shadow_price(solved(program(Rows, _), Sign-Terms, _, _), Name, Price) :-
    findall(Size, once(( dual_solution(Rows, Sign, Terms, Prices), member(Name-Dual, Prices), Size is abs(Dual) )), [Price]).

dual_solution(Rows, Sign, Terms, Prices) :-
    pairs_keys_values(Rows, Names, Bodies),
    foldl(dual_variable, Bodies, Duals, 0-Products, Gain-Costs),
    maplist(dual_cost(Sign), Terms, Costs),
    keysort(Products, Sorted),
    group_pairs_by_key(Sorted, Columns),
    maplist(post_column, Columns),
    sup(Gain, _, Duals, Vertex),
    pairs_keys_values(Prices, Names, Vertex).

dual_variable(row(Terms, Relation, Bound), Dual, Gain-Products, (Gain + Bound * Dual)-Rest) :-
    ( Relation == (>=) -> {Dual >= 0} ; Relation == (=<) -> {Dual =< 0} ; true ),
    foldl(dual_product(Dual), Terms, Products, Rest).

dual_product(Dual, Name-Coefficient, [Name-(Coefficient * Dual)|Products], Products).

dual_cost(Sign, Name-Coefficient, Name-(-Sign * Coefficient)).

post_column(_-Products) :-
    foldl(add_product, Products, 0, Sum),
    {Sum =< 0}.

add_product(Product, Sum, Sum + Product).

% The vertices of this program are whole if the supplies and demands are.
transportation(Supplies, Demands, Costs, Flows) :-
    findall(Row, ( nth1(From, Supplies, _), findall(flow(From, To), nth1(To, Demands, _), Row) ), Rows),
    transpose(Rows, Columns),
    gen_state(Empty),
    foldl(total_is, Rows, Supplies, Empty, Supplied),
    foldl(total_is, Columns, Demands, Supplied, Program),
    append(Rows, Names),
    append(Costs, Prices),
    maplist([Price, Name, Price*Name]>>true, Prices, Names, Sum),
    minimize(Sum, Program, Solved),
    maplist(maplist(variable_value(Solved)), Rows, Flows).

total_is(Names, Total, State0, State) :- constraint(Names = Total, State0, State).

assignment(Costs, Assignment) :-
    same_length(Costs, Ones),
    maplist(=(1), Ones),
    transportation(Ones, Ones, Costs, Assignment).
