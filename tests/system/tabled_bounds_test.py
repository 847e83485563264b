"""Random programs over bounds: every exact table_chr option gives the points of a bottom-up run."""
import random

from support import SystemTest

NODES, POINTS = range(5), range(13)

SOLVER = """
:- chr_constraint le/2, project/1.
project([_, X]) \\ le(A, B) <=> ( var(A), A \\== X ; var(B), B \\== X ) | true.
project(_) <=> true.
le(A, A) <=> true.
le(A, B) <=> number(A), number(B) | A =< B.
le(A, X) \\ le(B, X) <=> number(A), number(B), A >= B | true.
le(X, A) \\ le(X, B) <=> number(A), number(B), A =< B | true.
le(A, B) \\ le(A, B) <=> true.
le(A, B), le(B, C) ==> le(A, C).
window(Goals, X, Low, High) :-
    member(le(Low, X), Goals), number(Low), member(le(_, High), Goals), number(High).
join(Old, New, [le(Low, X), le(X, High)]) :-
    window(Old, X, A, B), window(New, X, C, D), A =< D + 1, C =< B + 1, Low is min(A, C), High is max(B, D).
reversed(Goals, Reversed) :- reverse(Goals, Reversed).
upper_bounds([_, X], Goals, Kept) :- include(bounds_above(X), Goals, Kept).
bounds_above(X, le(Y, High)) :- Y == X, number(High).
"""

CHOICES = [
    ["encoding(goal)", "encoding(suspension)"],
    ["subsumption(true)", "subsumption(false)", "answer_combination(join)"],
    ["", "canonical_form(sort)", "canonical_form(reversed)"],
    ["call_abstraction(full)", "call_abstraction(project)", "call_abstraction(upper_bounds)"],
]


def all_options():
    combinations = [["projection(project)"]]
    for choice in CHOICES:
        combinations = [options + [option] for options in combinations for option in choice]
    return [", ".join(filter(None, options)) for options in combinations]


def random_rule(chance):
    """(head, low, high, calls): a call is a node and how its variable stands to the head's."""
    calls = [(chance.choice(NODES), chance.choice(["=", "=", "<", ">"]))
             for _ in range(chance.choice([0, 1, 1, 2]))]
    low = chance.choice(POINTS[:9])
    return chance.choice(NODES), low, min(POINTS[-1], low + chance.randint(0, 9 if calls else 3)), calls


def clause(rule, chance):
    head, low, high, calls = rule
    goals = [f"le({low}, X)", f"le(X, {high})"]
    for index, (node, relation) in enumerate(calls):
        local = f"Y{index}"
        goals += {"=": [f"r({node}, X)"], "<": [f"r({node}, {local})", f"le({local}, X)"],
                  ">": [f"r({node}, {local})", f"le(X, {local})"]}[relation]
    chance.shuffle(goals)
    return f"r({head}, X) :- {', '.join(goals)}."


def bottom_up(rules):
    tests = {"=": lambda y, x: y == x, "<": lambda y, x: y <= x, ">": lambda y, x: y >= x}
    model = set()
    while True:
        derived = {(head, x) for head, low, high, calls in rules for x in range(low, high + 1)
                   if all(any(tests[relation](y, x) for other, y in model if other == node)
                          for node, relation in calls)}
        if derived == model:
            return sorted(map(list, model))
        model = derived


class TabledBounds(SystemTest):
    def test_ground_instances_are_those_of_a_bottom_up_evaluation(self):
        client = self.start(db=self.folder / "tables.db").client
        chance = random.Random(7)
        points = reused = 0
        for options in all_options():
            rules = [random_rule(chance) for _ in range(chance.randint(6, 12))]
            declaration = f":- table_chr r(_, chr) with [{options}]."
            program = "\n".join([SOLVER, declaration] + [clause(r, chance) for r in rules])
            wanted = bottom_up(rules)
            points += len(wanted)
            for store in ("empty", "filled"):
                session = client.open(program)
                page = client.run(session, "between(0, 4, _N), r(_N, _X), between(-1, 13, _X0), "
                                           "_X = _X0, R = [_N, _X]", limit=100000)
                found = {tuple(answer["bindings"]["R"]) for answer in page["answers"]}
                self.assertEqual(sorted(map(list, found)), wanted, f"{store} store:\n{program}")
                if store == "filled":
                    self.assertEqual(page["stats"]["tables_computed"], 0, program)
                    reused += page["stats"]["tables_reused"]
                client.call("session.close", session=session)
        self.assertGreater(min(points, reused), 100)
