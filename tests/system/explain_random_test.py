"""The proofs of random programs, held to checkers that share nothing with the engine."""
import itertools
import operator

from random_proofs import DOMAIN, HELPERS, TABLED, Program, check_failures, check_proof, literal_of, written
from support import SANITIZED, SessionTest, random_rounds

ROUNDS = 1 if SANITIZED else 8


class Explaining(SessionTest):
    def explain(self, session, goal, **options):
        return self.client.call("query.explain", session=session, goal=goal, **options)

    def sessions(self, text, goals):
        """One that computes its tables, and then one that has them from the store."""
        for _ in range(2):
            session = self.client.open(text)
            yield session
            for goal in goals:
                self.client.run(session, goal, limit=1)
            self.client.call("session.close", session=session)


class Datalog(Explaining):
    def test_proofs_and_failures(self):
        for seed, random in random_rounds(ROUNDS):
            program = Program(random)
            predicates = {**TABLED, **HELPERS}
            goals = [written((name, *"XY"[:arity])) for name, arity in predicates.items()]
            points = [(name, *random.choices(DOMAIN, k=arity)) for name, arity in predicates.items()]
            with self.subTest(seed=seed, program=program.text):
                for session in self.sessions(program.text, goals):
                    for goal in goals + list(map(written, points)):
                        page = self.explain(session, goal, limit=25)
                        for answer in page["answers"]:
                            proof = answer.pop("proof")
                            # A helper's derivation may be undefined, though it has another that is true.
                            if goal[0] in TABLED:
                                check_proof(program, proof)
                        self.assertEqual(page["answers"], self.client.run(session, goal, limit=25)["answers"])
                    for point in points:
                        if program.truth(point) == "false":
                            check_failures(program, point, self.explain(session, written(point))["failures"])

    def test_the_checker_refuses_what_is_no_proof(self):
        program = Program(next(random_rounds(1))[1])
        program.clauses = [(("p", "X"), [("p", "X")]), (("p", 1), [])]
        program.true = program.possible = {("p", 1)}
        fact = {"goal": {"functor": "p", "args": [1]}, "truth": "true", "constraints": [], "line": 3,
                "children": []}
        check_proof(program, {**fact, "line": 2, "children": [fact]})
        for wrong in [{**fact, "line": 2}, {**fact, "children": [fact]}, {**fact, "truth": "undefined"},
                      {**fact, "line": 2, "id": 1, "children": [{**fact, "see": 1}]},
                      {**fact, "line": 2, "id": 1, "children": [{**fact, "see": 1, "cycle": True}]}]:
            self.assertRaises((AssertionError, KeyError), check_proof, program, wrong)


def random_edges(random, weights):
    return sorted({(random.randrange(6), random.randrange(6), random.choice(weights)) for _ in range(12)})


def facts(edges):
    return "".join(f"edge{edge}.\n" for edge in edges)


class Modes(Explaining):
    SHAPES = ["cost(X, Z, A), edge(Z, Y, B)", "edge(X, Z, A), cost(Z, Y, B)", "cost(X, Z, A), cost(Z, Y, B)"]
    MODES = {"min": ("A + B", operator.add), "first": ("A + B", operator.add),
             "lattice(either/3)": ("A \\/ B", operator.or_), "max": ("(A * B) mod 7", lambda a, b: a * b % 7)}

    def check(self, node, edges, combine, finished):
        _, start, end, value = goal = literal_of(node["goal"])
        children = [literal_of(child["goal"]) for child in node["children"]]
        for child in node["children"]:
            if child["kind"] != "builtin":
                self.check(child, edges, combine, finished)
        if "see" in node:
            self.assertEqual(finished[node["see"]], goal)
        elif goal[0] == "edge":
            self.assertEqual(edges[node["line"] - 5], goal[1:])
        elif node["kind"] == "aggregate":
            self.assertEqual({child[:3] for child in children}, {goal[:3]})
            self.assertEqual(list(itertools.accumulate((child[3] for child in children), combine))[-1], value)
        elif node["line"] == 3:
            self.assertEqual(children, [("edge", start, end, value)])
        else:
            (_, first, middle, left), (_, again, last, right), _ = children
            self.assertEqual((node["line"], first, middle, last, combine(left, right)),
                             (4, start, again, end, value))
        finished[node.get("id")] = goal

    def test_the_value_that_won_has_a_proof_without_cycles(self):
        for seed, random in random_rounds(ROUNDS):
            mode = random.choice(list(self.MODES))
            expression, combine = self.MODES[mode]
            edges = random_edges(random, [0, 0, 1, 2, 4, 5])
            text = (f":- table cost(_, _, {mode}).\neither(A, B, C) :- C is A \\/ B.\n"
                    f"cost(X, Y, C) :- edge(X, Y, C).\n"
                    f"cost(X, Y, C) :- {random.choice(self.SHAPES)}, C is {expression}.\n" + facts(edges))
            goal = random.choice(["cost(X, Y, C)", "cost(0, Y, C)", "cost(X, 1, C)"])
            with self.subTest(seed=seed, program=text, goal=goal):
                for session in self.sessions(text, [goal]):
                    for answer in self.explain(session, goal)["answers"]:
                        self.check(answer["proof"], edges, combine, {})


class LargeTables(Explaining):
    """Here a step's premises are looked for near it, in windows of rows."""

    RULES = ["at(Y) :- at(X), edge(X, Y, _).", "at(Y) :- via(X), edge(X, Y, _).", "via(X) :- at(X).",
             "at(Y) :- at(X), edge(X, Y, Z), at(Z)."]

    def check(self, node, edges, proved):
        name, place = literal_of(node["goal"])
        children = [literal_of(part["goal"]) for part in node["children"]]
        for child in node["children"]:
            if child["goal"]["functor"] != "edge":
                self.check(child, edges, proved)
        if "see" in node:
            self.assertIn((name, place), proved)
        elif name == "via":
            self.assertEqual(children, [("at", place)])
        elif place != 0:
            (_, start), (_, *edge), *other = children
            self.assertTrue(tuple(edge) in edges and edge[:2] == [start, place], node)
            self.assertIn(other, ([], [("at", edge[2])]))
        proved.add((name, place))

    def test_late_answers_have_proofs(self):
        for seed, random in random_rounds(1 if SANITIZED else 4):
            size = 400 if SANITIZED else 1500
            edges = {(random.randrange(max(0, end - 200), end), end, random.randrange(end))
                     for end in range(1, size)}
            edges |= {tuple(random.randrange(size) for _ in range(3)) for _ in range(size // 10)}
            rules = [self.RULES[index] for index in [[0], [1, 2], [3], [3, 0, 1, 2]][seed % 4]]
            text = ":- table at/1, via/1.\n" + "\n".join(rules) + "\nat(0).\n" + facts(sorted(edges))
            with self.subTest(seed=seed):
                session = self.client.open(text)
                for place in self.client.values(session, "at(R)", limit=size)[-3:]:
                    (answer,) = self.explain(session, f"at(X), X == {place}")["answers"]
                    self.check(answer["proof"]["children"][0], edges, set())


VALUES = range(13)
OPERATIONS = {"+": operator.add, "-": operator.sub, "#=": operator.eq, "#\\=": operator.ne,
              "#=<": operator.le, "#>=": operator.ge, "#<": operator.lt, "#>": operator.gt,
              "..": lambda a, b: set(range(a, b + 1)), "\\/": lambda a, b: as_set(a) | as_set(b),
              "in": lambda a, b: a in as_set(b)}


def as_set(value):
    return value if isinstance(value, set) else {value}


def variables_of(term):
    if isinstance(term, list):
        return set().union(*map(variables_of, term))
    if not isinstance(term, dict):
        return set()
    return {term["var"]} if "var" in term else variables_of(term["args"])


def value_of(term, values):
    if not isinstance(term, dict):
        return term
    if "var" in term:
        return values[term["var"]]
    return OPERATIONS[term["functor"]](*(value_of(argument, values) for argument in term["args"]))


def allowed(node):
    """The values that a step claims for the last argument of its goal."""
    last = node["goal"]["args"][-1]
    names = sorted(variables_of([last, *node["constraints"]]))
    choices = (dict(zip(names, values)) for values in itertools.product(VALUES, repeat=len(names)))
    return {value_of(last, values) for values in choices
            if all(value_of(constraint, values) for constraint in node["constraints"])}


class Constraints(Explaining):
    """Tables merge these answers and drop the narrower ones, so the proofs need what is no longer there."""

    def check(self, node, edges, start, finished):
        place, claimed, children = node["goal"]["args"][0], allowed(node), node["children"]
        premises = [child for child in children if child["kind"] in ("rule", "cases")]
        for premise in premises:
            self.check(premise, edges, start, finished)
        if "see" in node:
            proved = finished[node["see"]][place]
        elif node["kind"] == "cases":
            proved = {value for child in children if child["goal"]["args"][0] == place
                      for value in allowed(child)}
        elif node["line"] == 3:
            proved = start if place == 0 else set()
        else:
            (premise,) = premises
            (edge,) = [child["goal"]["args"] for child in children if child["kind"] == "fact"]
            self.assertIn(tuple(edge), edges)
            self.assertEqual((node["line"], edge[:2]), (4, [premise["goal"]["args"][0], place]))
            proved = {value + step for value in allowed(premise) for step in (edge[2], edge[2] + 1)}
        self.assertTrue(claimed and claimed <= proved, node)
        finished[node.get("id")] = {place: claimed}

    def test_each_step_claims_no_more_than_its_premises_give(self):
        for seed, random in random_rounds(max(1, ROUNDS // 2)):
            edges, low = random_edges(random, [-1, 0, 1, 3]), random.randrange(4)
            text = (f":- use_module(library(clpfd)).\n:- table at/2.\nat(0, T) :- T in {low}..{low + 1}.\n"
                    "at(Y, T) :- at(X, S), edge(X, Y, W), T in 0..12, T #>= S + W, T #=< S + W + 1.\n"
                    + facts(edges))
            goals = ["at(X, T)", f"at(X, {random.choice(VALUES)})", "T #> 5, at(X, T)"]
            with self.subTest(seed=seed, program=text):
                for session in self.sessions(text, goals):
                    for goal in goals:
                        for answer in self.explain(session, goal, limit=3)["answers"]:
                            proof = answer["proof"]
                            proof = proof["children"][-1] if proof["kind"] == "query" else proof
                            self.check(proof, edges, {low, low + 1}, {})
