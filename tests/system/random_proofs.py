"""Random programs, and a checker of their proofs that knows only their text and their well-founded model.

A literal is a tuple of a name and arguments. An argument is an integer, or a variable as a capital letter.
"""
import itertools
import operator

DOMAIN = range(5)
TESTS = {"<": operator.lt, "=<": operator.le, "=\\=": operator.ne}
TABLED = {"p": 1, "q": 2, "r": 2, "s": 1}
# These are not tabled, and do not call themselves. A cycle may pass through them.
HELPERS = {"h": 2, "k": 1}
FACTS = {"e": 2, "f": 1}


def written(literal):
    name, *arguments = literal
    if name in TESTS:
        return f"{arguments[0]} {name} {arguments[1]}"
    if name == "if":
        return "( {} -> {} ; {} )".format(*map(written, arguments))
    if name in ("tnot", "\\+"):
        return f"{name}({written(arguments[0])})"
    return f"{name}({', '.join(map(str, arguments))})"


def random_rule(random, name, arity, callable, negates):
    def literal(names, values):
        chosen = random.choice(sorted(names))
        return (chosen, *(random.choice(values) if random.random() < 0.9 else random.choice(DOMAIN)
                          for _ in range(names[chosen])))

    body = [literal(callable, "XYZ") for _ in range(random.choice([1, 1, 2, 2, 3]))]
    bound = sorted({value for goal in body for value in goal[1:] if isinstance(value, str)}) or [0]
    extras = [(random.choice(list(TESTS)), random.choice(bound), random.choice(bound)),
              ("\\+", literal(FACTS, bound)),
              ("if", literal(FACTS, bound), literal(callable, bound), literal(callable, bound))]
    extras += [("tnot", literal(TABLED, bound))] * (3 if negates else 0)
    body += random.sample(extras, random.choice([0, 0, 1, 1, 2]))
    return literal({name: arity}, bound), body


class Program:
    """Has a clause on each line, after the one that declares its tables."""

    def __init__(self, random):
        negates = random.random() < 0.6
        self.clauses = []
        for name, arity in FACTS.items():
            rows = list(itertools.product(DOMAIN, repeat=arity))
            self.clauses += [((name, *row), []) for row in random.sample(rows, random.randint(2, 4 * arity))]
        for name, arity in {**TABLED, **HELPERS}.items():
            callable = {**FACTS, **TABLED, **(HELPERS if name in TABLED else {})}
            rules = [random_rule(random, name, arity, callable, negates) for _ in range(random.randint(1, 3))]
            rules.insert(random.randint(0, len(rules)), random_rule(random, name, arity, FACTS, negates))
            self.clauses += rules
        sharing = random.choice(["", "", " as subsumptive"])
        tables = ", ".join(f"{name}/{arity}{sharing}" for name, arity in TABLED.items())
        self.text = f":- table {tables}.\n"
        for head, body in self.clauses:
            self.text += written(head) + (" :- " + ", ".join(map(written, body)) if body else "") + ".\n"
        self.facts = {head for head, body in self.clauses if not body}
        self.instances = [instance for clause in self.clauses for instance in self.instances_of(clause)]
        self.true, self.possible = set(), None
        while self.possible != (possible := self.consequences(self.true)):
            self.possible, self.true = possible, self.consequences(possible)

    def clause_at(self, line):
        return self.clauses[line - 2]

    def instances_of(self, clause):
        """Each head and body without variables, with the branch that each condition takes."""
        for values in itertools.product(DOMAIN, repeat=3) if clause[1] else [(0, 0, 0)]:
            def bound(term):
                return tuple(map(bound, term)) if isinstance(term, tuple) else \
                    dict(zip("XYZ", values)).get(term, term)

            body = []
            for goal in map(bound, clause[1]):
                body += [goal] if goal[0] != "if" else \
                    [goal[1], goal[2]] if goal[1] in self.facts else [("\\+", goal[1]), goal[3]]
            yield bound(clause[0]), body

    def holds(self, goal, known, assumed):
        if goal[0] in TESTS:
            return TESTS[goal[0]](*goal[1:])
        if goal[0] in ("tnot", "\\+"):
            return goal[1] not in (assumed if goal[0] == "tnot" else self.facts)
        return goal in known

    def consequences(self, assumed):
        known = set()
        while new := {head for head, body in self.instances
                      if head not in known and all(self.holds(goal, known, assumed) for goal in body)}:
            known |= new
        return known

    def truth(self, goal):
        return "true" if self.holds(goal, self.true, self.possible) else \
            "undefined" if self.holds(goal, self.possible, self.true) else "false"


def literal_of(term):
    if isinstance(term, dict):
        return "_" if "var" in term else (term["functor"], *map(literal_of, term["args"]))
    return term


def is_instance(goal, pattern):
    return goal == pattern or pattern == "_" or (
        isinstance(goal, tuple) and isinstance(pattern, tuple) and len(goal) == len(pattern)
        and all(map(is_instance, goal, pattern)))


def check_proof(program, root):
    """Raises unless each step is an instance of its clause, and each cycle has an undefined negation."""
    finished = {}

    def check(node, above, negations):
        goal, children = literal_of(node["goal"]), node["children"]
        assert node["truth"] == program.truth(goal) != "false", node
        assert not node.get("truncated") and not node["constraints"], node
        if node.get("cycle"):
            assert node["truth"] == "undefined" and above[node["see"]][0] == goal, node
            assert above[node["see"]][1] < negations, node
        elif "see" in node:
            assert finished[node["see"]] == goal and not children, node
        elif goal[0] == "tnot":
            wanted = [goal[1]] if node["truth"] == "undefined" else []
            assert [literal_of(child["goal"]) for child in children] == wanted, node
        elif goal[0] in TESTS or goal[0] == "\\+":
            assert not children, node
        else:
            step = goal, [literal_of(child["goal"]) for child in children]
            assert step in program.instances_of(program.clause_at(node["line"])), node
        for child in children:
            check(child, {**above, node.get("id"): (goal, negations)}, negations + (goal[0] == "tnot"))
        finished[node.get("id")] = goal

    check(root, {}, 0)


def check_failures(program, goal, attempts):
    """Raises unless each clause that matches the goal is listed, with as many true goals as it can have."""
    furthest = {}
    for line, clause in enumerate(program.clauses, 2):
        for head, body in program.instances_of(clause):
            if head == goal:
                passed = len(list(itertools.takewhile(lambda part: program.truth(part) != "false", body)))
                furthest[line] = max(passed, furthest.get(line, 0))
    assert {node["line"]: len(node["children"]) - 1 for node in attempts} == furthest, (attempts, furthest)
    for node in attempts:
        *passed, failed = [literal_of(child["goal"]) for child in node["children"]]
        bodies = [body[len(passed):] for head, body in program.instances_of(program.clause_at(node["line"]))
                  if head == goal and body[:len(passed)] == passed]
        assert node["children"][-1]["kind"] == "failed" and bodies, node
        assert all(program.truth(part) != "false" for part in passed), node
        for stopping, *_ in bodies:
            assert is_instance(stopping, failed) and program.truth(stopping) == "false", node
