"""Random tabled programs that reach their predicates in every way that a fingerprint must follow.

Predicates lie in layers. A clause calls its own layer or a lower one, but only a lower one under a negation
or an aggregate, so the answers do not depend on the order of evaluation.
"""
LAYERS, WIDTH, VALUES = 3, 2, 4

PRELUDE = """
:- chr_constraint pick/2.
:- table apply_tabled/3.
apply_tabled(Closure, X, Y) :- call(Closure, X, Y).
all(Name, Pairs) :- findall(X-Y, call(Name, X, Y), Found), sort(Found, Pairs).
"""

# P is of the same layer or lower, and Q is lower.
BODIES = [
    "{P}(X, Y)",
    "{P}(X, Z), {Q}(Z, Y)",
    "{Q}(Y, X), X =< {n}",
    "call({P}, X, Y)",
    "atom_concat('{P_head}', '{P_tail}', G), call(G, X, Y)",
    "named(G), call(G, X, Y)",
    "apply_tabled({Q}, Y, X)",
    "maplist({Q}, [X], [Y])",
    "{Q}(X, Y), \\+ {Q}(Y, X)",
    "aggregate_all(max(A), {Q}(A, _), X), Y = {n}",
    "catch(optional(X, Y), error(existence_error(_, _), _), X-Y = {n}-{n})",
    "{Q}(X, Z), pick(Z, Y)",
    "{Q}(X, Z), least(Z, Y)",
    "{Q}(X, Z), last([X, Z], Y)",
    "once(e0(X, Y))",
    "clause(e1(X, Y), true)",
]


class RandomProgram:
    def __init__(self, chance):
        self.chance = chance
        self.names = [(layer, f"p{layer}_{place}") for layer in range(LAYERS) for place in range(WIDTH)]
        others = ["e0", "e1", "named", "optional", "pick", "least", "last", "unrelated"]
        self.parts = {key: self.invent(key) for key in self.names + others}
        self.undone = []

    def value(self):
        return self.chance.randrange(VALUES)

    def facts(self, name):
        return "".join(f"{name}({self.value()}, {self.value()}).\n" for _ in range(self.chance.randint(1, 4)))

    def clause(self, layer, name):
        lower = ["e0", "e1"] + [other for level, other in self.names if level < layer]
        callee = self.chance.choice(lower + [other for level, other in self.names if level == layer])
        body = self.chance.choice(BODIES).format(P=callee, P_head=callee[0], P_tail=callee[1:],
                                                 Q=self.chance.choice(lower), n=self.value())
        return f"{name}(X, Y) :- {body}.\n"

    def invent(self, key):
        choice = self.chance.choice
        if isinstance(key, tuple):
            clauses = [self.clause(*key) for _ in range(self.chance.randint(1, 3))]
            return f":- table {key[1]}/2.\n" + "".join(clauses)
        return {
            "e0": self.facts("e0"),
            "e1": ":- dynamic e1/2.\n" + self.facts("e1"),
            "named": f"named({choice(['e0', 'e1'])}).\n",
            "optional": choice(["", ":- dynamic optional/2.\n", self.facts("optional")]),
            "pick": f"pick(X, Y) <=> X > {self.value()} | Y = X.\npick(_, Y) <=> Y = {self.value()}.\n",
            "least": f":- table least(_, {choice(['min', 'max'])}).\nleast(X, Y) :- e0(X, Y) ; e1(X, Y).\n",
            "last": choice(["", "last([X|_], X).\n"]),
            "unrelated": self.facts("unrelated"),
        }[key]

    def edit(self):
        """Changes one part, or takes an earlier change back."""
        if self.undone and self.chance.random() < 0.25:
            key, text = self.undone.pop()
        else:
            key = self.chance.choice(list(self.parts))
            text = self.invent(key)
            self.undone.append((key, self.parts[key]))
        self.parts[key] = text

    def text(self):
        return PRELUDE + "".join(self.parts.values())

    def query(self):
        return f"maplist(all, [{', '.join(name for _, name in self.chance.sample(self.names, 4))}], R)"
