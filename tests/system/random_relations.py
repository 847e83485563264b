"""Random Datalog programs whose tables are large enough to be batched and packed, and their models.

The model is computed here, over the numbers of the constants. In Prolog the constants lie on both sides of
the limits of a packed cell, so that a table often changes its form while it is being read.
"""
from collections import defaultdict, namedtuple

FIRST_INTEGERS = [0, 0, -9, 2 ** 15 - 9, 2 ** 28 - 9, -2 ** 28 - 9, 2 ** 31 - 9, 2 ** 60 - 9]
# The first three differ from an integer of the program only in bits that a packed cell does not keep.
ODD_CONSTANTS = [lambda n: n + 2 ** 29, lambda n: n - 2 ** 29, lambda n: n + 2 ** 32, lambda n: n + 2 ** 70,
                 lambda n: n % 100 / 4, '"{}"'.format, "'a{}'".format, "f({})".format,
                 "[{0}, g({0}.0)]".format]
OPTIONS = ["", " as monotonic", " as subsumptive", " as (monotonic, subsumptive)"]
FACTS = {"e": 2, "f": 2, "g": 3, "s": 2}
DYNAMIC = ("e", "f", "g")
# The cost of an edge in the moded table. A few of them add up to more than a packed cell holds.
STEP = 2 ** 26
NEAR = 6

# An argument is the name of a variable, or the number of a constant.
Literal = namedtuple("Literal", "name arguments")
Rule = namedtuple("Rule", "head body negated")


def match(literals, relations, binding):
    """Each extension of the binding under which all the literals hold."""
    bindings = [binding]
    for name, arguments in literals:
        if not bindings:
            break
        bound = [i for i, a in enumerate(arguments) if isinstance(a, int) or a in bindings[0]]
        index = defaultdict(list)
        for row in relations[name]:
            if all(row[arguments.index(a)] == value for a, value in zip(arguments, row)):
                index[tuple(row[i] for i in bound)].append(dict(zip(arguments, row)))
        bindings = [old | new for old in bindings
                    for new in index[tuple(old.get(arguments[i], arguments[i]) for i in bound)]]
    return bindings


def instance(literal, binding):
    return tuple(binding.get(argument, argument) for argument in literal.arguments)


class Program:
    def __init__(self, chance, size_max):
        self.chance = chance
        self.size = chance.randint(size_max // 3, size_max)
        first, oddness = chance.choice(FIRST_INTEGERS), chance.choice([0, 0.05, 0.2, 1])
        self.constants = [chance.choice(ODD_CONSTANTS)(first + n) if chance.random() < oddness else first + n
                          for n in range(self.size)]
        self.negation = chance.choice([0, 0, 0.3])
        self.arities = {f"t{n}": chance.choice([1, 2, 2, 2, 3]) for n in range(chance.randint(2, 5))}
        options = chance.sample(OPTIONS, chance.choice([1, 1, 3]))
        self.options = {name: chance.choice(options) for name in self.arities}
        self.is_module = chance.random() < 0.3
        self.rules = [self.rule(name, is_base=n == 0) for name in self.arities
                      for n in range(chance.randint(2, 3))]
        chance.shuffle(self.rules)
        self.facts = {name: [self.row(name) for _ in range(int(self.size * chance.uniform(0.6, 2)))]
                      for name in FACTS}

    def arity(self, name):
        return (FACTS | self.arities).get(name, 2)

    def row(self, name):
        return tuple(self.chance.randrange(self.size) for _ in range(self.arity(name)))

    def literal(self, name, variables):
        """It has the variables in some order, and now and then a constant or a repeat."""
        arguments = self.chance.sample(variables, len(variables)) * 3
        if self.chance.random() < 0.15:
            arguments[self.chance.randrange(3)] = self.chance.choice([*variables, self.row(name)[0]])
        return Literal(name, tuple(arguments[:self.arity(name)]))

    def rule(self, name, is_base):
        chance, tables = self.chance, list(self.arities)
        callable_tables = tables[:tables.index(name) + chance.choice([1, 1, 2])]
        names = [*FACTS, "near"] + ([] if is_base else (callable_tables + [name]) * 2)
        body = []
        for chain in chance.choice([["XYV"], ["XZV", "ZYW"], ["XZV", "ZYW"]]):
            called = chance.choice(names)
            body.append(self.literal(called, chain[:max(2, self.arity(called))]))
        variables = sorted({a for literal in body for a in literal.arguments if isinstance(a, str)})
        ends = [v for v in variables if v in "XY"] or [0]
        negated = [self.literal(chance.choice(tables), ends)] * (chance.random() < self.negation)
        return Rule(self.literal(name, ends), body, negated)

    def near(self):
        """The pairs that a path of at most NEAR edges of e/2 joins."""
        pairs = edges = set(self.facts["e"])
        for _ in range(NEAR - 1):
            pairs = pairs | {(x, w) for x, y in pairs for z, w in edges if y == z}
        return pairs

    def consequences(self, given, assumed):
        """The least model, if a negation holds of whatever is not assumed."""
        relations, size = given | {name: set() for name in self.arities}, -1
        while size < (size := sum(map(len, relations.values()))):
            for rule in self.rules:
                relations[rule.head.name] |= {
                    instance(rule.head, binding) for binding in match(rule.body, relations, {})
                    if not any(instance(goal, binding) in assumed[goal.name] for goal in rule.negated)}
        return relations

    def model(self):
        """The well-founded model, by the alternating fixpoint: the true rows, and those not false."""
        given = {name: set(rows) for name, rows in self.facts.items()} | {"near": self.near()}
        true, possible = None, self.consequences(given, defaultdict(set))
        if not any(rule.negated for rule in self.rules):
            return possible, possible
        while true != (true := self.consequences(given, possible)):
            possible = self.consequences(given, true)
        return true, possible

    def text(self, literal):
        arguments = (str(self.constants[a]) if isinstance(a, int) else a for a in literal.arguments)
        return f"{literal.name}({', '.join(arguments)})"

    def rule_text(self, rule):
        goals = [*map(self.text, rule.body), *(f"tnot({self.text(goal)})" for goal in rule.negated)]
        return f"{self.text(rule.head)} :- {', '.join(goals)}.\n"

    def rule_source(self):
        indicators = {name: f"{name}/{arity}" for name, arity in self.arities.items()}
        lines = [f":- module(rules, [{', '.join(indicators.values())}]).\n"] * self.is_module + [
            ":- style_check(-singleton), style_check(-discontiguous).\n",
            ":- table cost(_, _, min).\n",
            f"cost(X, Y, {STEP}) :- e(X, Y).\n",
            f"cost(X, Y, C) :- cost(X, Z, B), e(Z, Y), C is B + {STEP}.\n",
            f"near(X, Y) :- cost(X, Y, C), C =< {NEAR * STEP}.\n",
            *(f":- table {indicators[name]}{option}.\n" for name, option in self.options.items()),
            *map(self.rule_text, self.rules)]
        return {"name": "rules.pl", "text": "".join(lines)}

    def fact_source(self, name):
        lines = [f":- dynamic {name}/{FACTS[name]}.\n"] * (name in DYNAMIC)
        lines += [self.text(Literal(name, row)) + ".\n" for row in self.facts[name]]
        return {"name": f"{name}.pl", "text": "".join(lines)}

    def sources(self):
        numbers = "".join(f"number_of({constant}, {n}).\n" for n, constant in enumerate(self.constants))
        return [{"name": "numbers.pl", "text": numbers}, *map(self.fact_source, FACTS), self.rule_source()]

    def query(self):
        name = self.chance.choice(list(self.arities))
        return Literal(name, tuple(self.chance.choice([variable] * 4 + ["X", constant, constant])
                                   for variable, constant in zip("XYZ", self.row(name))))

    def goal(self, query):
        """It binds R to the numbers of an answer's constants."""
        text = self.text(query)
        return f"{text}, {text} =.. [_|_Constants], maplist(number_of, _Constants, R)"

    def edit(self):
        """Changes the program, and gives the method and parameters that do the same to a session."""
        return self.chance.choice([self.add] * 5 + [self.remove, self.reload_facts, self.reload_rules])()

    def add(self):
        name = self.chance.choice(DYNAMIC)
        rows = [self.row(name) for _ in range(self.chance.choice([1, 1, 4]))]
        self.facts[name] += rows
        return "query.run", {"goal": ", ".join(f"assertz({self.text(Literal(name, row))})" for row in rows)}

    def remove(self):
        name = self.chance.choice(DYNAMIC)
        row = self.chance.choice(self.facts[name] or [self.row(name)])
        self.facts[name] = [other for other in self.facts[name] if other != row]
        return "query.run", {"goal": f"retractall({self.text(Literal(name, row))})"}

    def reload_facts(self):
        self.facts["s"][self.chance.randrange(len(self.facts["s"]))] = self.row("s")
        return "program.load", {"sources": [self.fact_source("s")]}

    def reload_rules(self):
        place = self.chance.randrange(len(self.rules))
        self.rules[place] = self.rule(self.rules[place].head.name, is_base=False)
        return "program.load", {"sources": [self.rule_source()]}


def answers(model, query):
    """The sorted answers of a query, each with its truth."""
    true, possible = model
    rows = (instance(query, binding) for binding in match([query], possible, {}))
    return sorted((row, "true" if row in true[query.name] else "undefined") for row in rows)
