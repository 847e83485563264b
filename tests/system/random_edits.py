"""Random programs with tables of every kind, and random edits to their facts and rules.

Every table is t(Key, Value), and rests on facts and on the tables before it.
"""
NODES = 6
DYNAMIC = ("e", "f", "mark")

# {a} and {b} are relations below, {self} is the table itself, and {k} is a node.
STEADY = [
    "{a}(X, Y)",
    "{a}(Y, X)",
    "{a}(X, Z), {b}(Z, Y)",
    "{a}(X, Y), {b}(Y, {k})",
    "{a}(X, Y), mark(Y, _)",
    "{self}(X, Z), {a}(Z, Y)",
    "{a}(X, Z), X < Z, {self}(Z, Y)",
    "hop(X, Y)",
    "call({a}, X, Y)",
    "through({a}, X, Y)",
    "{a}(X, Z), Y is Z mod 2",
    "mark(X, {k}), X = {k}, Y = 0, throw(mine)",
]
NEGATIVE = [
    "{a}(X, Y), \\+ {b}(Y, _)",
    "{a}(X, Y), \\+ mark(X, Y)",
    "node(X), aggregate_all(count, {a}(X, _), N), Y is N mod 6",
    "node(X), aggregate_all(max(Z), {a}(X, Z), Y)",
    "node(X), ( {a}(X, _) -> {b}(X, Y) ; Y = {k} )",
    "node(X), forall({a}(X, Z), {b}(Z, _)), Y = {k}",
    "node(X), catch({a}(X, Y), mine, Y = {k})",
    "node(X), clause(e(X, Y), true)",
    "node(X), node(Y), predicate_property(f(_, _), number_of_clauses(N)), Y =:= N mod 6",
]
# These show the order of the answers below.
ORDERED = [
    "node(X), once({a}(X, Y))",
    "node(X), findall(Z, {a}(X, Z), Zs), last(Zs, Y)",
]
CYCLIC = [
    "{a}(X, Z), {self}(Z, Y)",
    "{self}(X, Z), {self}(Z, Y)",
    "{a}(X, Z), {next}(Z, Y)",
]
WELL_FOUNDED = [
    "{a}(X, Y), tnot({self}(Y, X))",
    "{a}(X, Y), {b}(Y, Z), tnot({self}(Y, Z))",
    "{a}(X, Y), tnot({next}(Y, {k}))",
    "{a}(X, Y), not_exists({self}(Y, _))",
]
MODED = ["{a}(X, Y)", "{a}(X, Z), {b}(Z, Y)", "{a}(X, Z), X < Z, {self}(Z, W), Y is (W + 1) mod 6"]
CONSTRAINED = [
    "{a}(X, Z), {{Y >= Z}}",
    "{a}(X, Z), {b}(Z, W), {{Y >= Z, Y =< W}}",
    "{a}(X, Z), dif(Y, Z)",
    "{a}(X, Z), X < Z, {{Y =< W}}, {self}(Z, W)",
]
RULED = [
    "{a}(X, Z), at_least(Y, Z)",
    "{a}(X, Z), at_least(Y, {k}), dif(Y, Z)",
    "{a}(X, Z), X < Z, at_least(Y, X), {self}(Z, Y)",
    "{a}(X, Z), X < Z, {self}(Z, Y), unmarked(Y)",
]
# Their callers bound Y, so they read one another's tables unless a clause commits, as the last three do.
FINITE = [
    "{a}(X, Y)",
    "{a}(X, Z), Y #>= Z",
    "{a}(X, Z), X < Z, Y #= W + 1, W in 0..5, {self}(Z, W)",
    "{a}(X, Z), Y #\\= Z, {self}(Z, Y)",
    "node(X), bounded(X, Y)",
    "node(X), once(({a}(X, Z), Y #= Z))",
    "{a}(X, Z), ( Y #> Z -> true ; Y = Z )",
    "{a}(X, Z), \\+ Y = Z",
]
MODES = {"min": "min", "max": "max", "sum": "sum", "lattice": "lattice(preferred/3)", "po": "po(divides/2)"}
SHAPES = {"constrained": CONSTRAINED, "ruled": RULED, "finite": FINITE} | dict.fromkeys(MODES, MODED)
# A view gives ground answers, whatever its caller has bound.
TRYING = "node(X), node(Y), \\+ \\+ ({0}(X, Z), Z = Y)"
VIEWS = {"plain": "{0}(X, Y)", "constrained": TRYING, "ruled": TRYING, "sum": "{0}(X, Z), Y is Z mod 6",
         "finite": "node(X), member(D, [0..3, 0..5, 1..2]), setof(Z, (Z in D, {0}(X, Z), label([Z])), Zs), "
                   "member(Y, Zs)"}
BOUNDS = ["e(X, Z), Y #=< Z", "e(X, Z), Y #=< Z, !", "fd_inf(Y, Z), integer(Z), s(X, Z)"]
HOPS = ["e(X, Y)", "s(X, Y)", "e(X, Z), f(Z, Y)", "s(Y, X), \\+ mark(X, _)"]
PRELUDE = f"""
:- use_module(library(chr)), use_module(library(clpfd)), use_module(library(clpq)).
:- dynamic e/2, f/2, mark/2.
node(X) :- between(0, {NODES - 1}, X).
through(Relation, X, Y) :- Goal =.. [Relation, X, Y], call(Goal).
:- chr_constraint at_least/2, unmarked/1.
at_least(Y, K) <=> nonvar(Y) | Y >= K.
at_least(Y, K) \\ at_least(Y, L) <=> K >= L | true.
at_least(_, K) <=> mark(K, _) | true.
unmarked(Y) \\ unmarked(Y) <=> true.
unmarked(Y) <=> nonvar(Y) | \\+ mark(_, Y).
preferred(A, B, C) :- ( mark(0, _) -> C is min(A, B) ; C is max(A, B) ).
divides(A, B) :- A > 0, B mod A =:= 0.
:- table ballast/2.
ballast(Number, item(Number, I)) :- between(1, 20000, I).
"""


class Program:
    """With `is_ordered`, no two calls depend on each other, so the order of answers is fixed too."""

    def __init__(self, chance):
        self.chance = chance
        self.style = chance.choice(["ordered", "ordered", "cyclic", "well_founded", "monotonic"])
        self.is_ordered = self.style == "ordered"
        kinds = ["plain"] * 10 + ([] if self.style == "well_founded" else [*SHAPES, "finite"])
        self.kinds = [chance.choice(kinds) for _ in range(chance.randint(3, 7))]
        self.options = [self.option(kind) for kind in self.kinds]
        self.bodies = [[self.body(number) for _ in range(chance.randint(1, 3))]
                       for number in range(len(self.kinds))]
        self.hop, self.bound = chance.choice(HOPS), chance.choice(BOUNDS)
        self.facts = {name: [self.pair() for _ in range(chance.randint(1, 3 if name == "mark" else 9))]
                      for name in (*DYNAMIC, "s")}

    def pair(self):
        return self.chance.randrange(NODES), self.chance.randrange(NODES)

    def option(self, kind):
        if self.style == "monotonic" and self.chance.random() < 0.85:
            return " as monotonic"
        return " as subsumptive" * (kind == "plain" and not self.is_ordered and self.chance.random() < 0.3)

    def shapes(self, number):
        if self.kinds[number] != "plain":
            return SHAPES[self.kinds[number]]
        # Which of an error and an answer comes first depends on the order.
        steady = STEADY if self.is_ordered else STEADY[:-1]
        return {"ordered": steady + NEGATIVE + ORDERED, "cyclic": steady + NEGATIVE + CYCLIC[:2] * 3,
                "well_founded": steady + CYCLIC + WELL_FOUNDED * 3,
                "monotonic": steady * 2 + NEGATIVE[:5] + CYCLIC[:2] * 3}[self.style]

    def body(self, number):
        below = ["e", "f", "s"] + [f"v{other}" for other in range(number)][-3:] * 2
        return self.chance.choice(self.shapes(number)).format(
            a=self.chance.choice(below), b=self.chance.choice(below), k=self.chance.randrange(NODES),
            self=f"t{number}", next=f"t{(number + 1) % len(self.kinds)}")

    def table_text(self, number):
        kind, name = self.kinds[number], f"t{number}"
        declared = f"{name}(_, {MODES[kind]})" if kind in MODES else f"{name}/2"
        view = VIEWS.get(kind, "{0}(X, Z), Y = Z").format(name)
        return "".join([f":- table {declared}{self.options[number]}.\n",
                        *(f"{name}(X, Y) :- {body}.\n" for body in self.bodies[number]),
                        f"v{number}(X, Y) :- {view}.\n"])

    def rules(self):
        tables = "".join(self.table_text(number) for number in range(len(self.kinds)))
        helpers = f"hop(X, Y) :- {self.hop}.\nbounded(X, Y) :- {self.bound}.\n"
        return {"name": "rules.pl", "text": PRELUDE + helpers + tables}

    def fact_text(self, name):
        return "".join(f"{name}({x}, {y}).\n" for x, y in self.facts[name])

    def static_facts(self):
        return {"name": "facts.pl", "text": self.fact_text("s")}

    def sources(self):
        """The dynamic facts come last, and apart, so that a reload of the others leaves them."""
        asserted = "".join(f":- assertz({name}{pair}).\n" for name in DYNAMIC for pair in self.facts[name])
        return [self.rules(), self.static_facts(), {"name": "asserted.pl", "text": asserted}]

    def query(self):
        first, second = self.pair()
        pattern = self.chance.choice(["X = {0}", "X = {0}", "X = {0}, Y = {1}", "Y = {1}", "true"])
        number = self.chance.choice([self.chance.randrange(len(self.kinds)), len(self.kinds) - 1])
        return f"{pattern.format(first, second)}, catch(v{number}(X, Y), mine, X-Y = _)"

    def edit(self):
        """Changes the program, and gives the method and parameters that do the same to a session."""
        edits = [self.add] * (12 if self.style == "monotonic" else 4) + [self.remove] * 2
        return self.chance.choice(edits + [self.update, self.replace, self.reload_facts, self.reload_rules])()

    def add(self):
        name, pair = self.chance.choice(DYNAMIC), self.pair()
        verb = self.chance.choice(["assertz", "assertz", "asserta"])
        self.facts[name].insert(len(self.facts[name]) * (verb == "assertz"), pair)
        return "query.run", {"goal": f"{verb}({name}{pair})"}

    def remove(self):
        name = self.chance.choice(DYNAMIC)
        key = self.chance.choice(self.facts[name] or [(0, 0)])[0]
        matching = [pair for pair in self.facts[name] if pair[0] == key]
        is_all = self.chance.random() < 0.3
        for pair in matching[:None if is_all else 1]:
            self.facts[name].remove(pair)
        return "query.run", {"goal": f"retractall({name}({key}, _))" if is_all else
                             f"ignore(retract({name}({key}, _)))"}

    def update(self):
        name = self.chance.choice(DYNAMIC)
        removed, added = self.facts[name][:1], [self.pair(), self.pair()]
        self.facts[name] = [pair for pair in self.facts[name] if pair not in removed] + added
        return "facts.update", {"remove": [{"functor": name, "args": pair} for pair in removed],
                                "add": [{"functor": name, "args": pair} for pair in added]}

    def disturb(self, name):
        """Moves, adds or removes one fact."""
        facts = self.facts[name]
        taken = facts.pop(self.chance.randrange(len(facts))) if len(facts) > 1 else self.pair()
        for pair in self.chance.choice([[taken], [], [taken, self.pair()]]):
            facts.insert(self.chance.randint(0, len(facts)), pair)

    def replace(self):
        name = self.chance.choice(DYNAMIC)
        self.disturb(name)
        goals = [f"retractall({name}(_, _))", *(f"assertz({name}{pair})" for pair in self.facts[name])]
        return "query.run", {"goal": ", ".join(goals)}

    def reload_facts(self):
        self.disturb("s")
        return "program.load", {"sources": [self.static_facts()]}

    def reload_rules(self):
        number = self.chance.randrange(len(self.kinds) + 1)
        if number == len(self.kinds):
            self.hop, self.bound = self.chance.choice(HOPS), self.chance.choice(BOUNDS)
        else:
            self.bodies[number][self.chance.randrange(len(self.bodies[number]))] = self.body(number)
        return "program.load", {"sources": [self.rules()]}
