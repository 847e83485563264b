"""After an edit to many facts' file, a new session checks few of the stored records, and is never stale."""
from store_cases import ask
from support import SANITIZED, SystemTest, random_rounds

NODES = 400 if SANITIZED else 1600
RULES = """
:- table reach/2, total/3, heavy/1, cheapest(_, min).
:- dynamic edge/2, weight/3, closed/1.
reach(X, Y) :- edge(X, Y).
reach(X, Y) :- reach(X, Z), edge(Z, Y).
heavy(X) :- weight(kind(a), node(X), W), W > 3.
cheapest(X, W) :- weight(_, node(X), W).
score(X, Y) :- once(reach(X, Y)), tnot(heavy(X)).
score(X, W) :- cheapest(X, W).
score(X, 1) :- closed(X).
total(Low, High, Sum) :-
    (   High - Low < 4 -> aggregate_all(sum(X * S), ( between(Low, High, X), score(X, S) ), Sum)
    ;   Middle is (Low + High) // 2, Next is Middle + 1,
        total(Low, Middle, Left), total(Next, High, Right), Sum is Left + Right
    ).
"""
GOAL = f"total(1, {NODES}, Sum)"


def first_facts():
    edges = [f"edge({x}, {x // 4 * 4 + x * step % 4})." for x in range(1, NODES + 1) for step in (3, 2)]
    return edges + [f"weight(kind(a), node({x}), {x % 7})." for x in range(1, NODES + 1, 2)]


def program(facts, rules=RULES):
    return rules + "\n".join(sorted(facts, key=lambda fact: fact.partition("(")[0])) + "\n"


def edit(rng, facts):
    place, node = rng.randrange(len(facts)), rng.randint(1, NODES)
    kind = rng.choice(["remove", "swap", "edge", "weight", "closed", "open"])
    if kind == "remove":
        del facts[place]
    elif kind == "swap":
        facts[place - 1], facts[place] = facts[place], facts[place - 1]
    else:
        added = {"edge": f"edge({node}, {node + 1}).", "closed": f"closed({node}).",
                 "weight": f"weight(kind({rng.choice('ab')}), node({node}), {rng.randint(0, 9)}).",
                 "open": f"weight(_, node({node}), 8)."}
        facts.insert(place, added[kind])


class Summaries(SystemTest):
    def test_one_edit_checks_few_records(self):
        client, facts = self.start().client, first_facts()
        tables = ask(client, program(facts), GOAL)["stats"]["tables_computed"]
        facts[150] = "edge(76, 900)."
        page = ask(client, program(facts), GOAL)
        self.assertEqual(page["answers"], ask(client, program(facts), GOAL, persist="off")["answers"])
        self.assertLess(page["stats"]["tables_computed"], 20)
        self.assertLess(page["stats"]["tables_checked"], tables // 4)

    def test_a_rule_far_below_is_noticed(self):
        client = self.start().client
        first = ask(client, program(first_facts()), GOAL)["answers"]
        edited = program(first_facts(), RULES.replace("W > 3", "W > 4"))
        answers = ask(client, edited, GOAL)["answers"]
        self.assertNotEqual(answers, first)
        self.assertEqual(answers, ask(client, edited, GOAL, persist="off")["answers"])

    def test_random_edits_between_sessions_and_within_them(self):
        for seed, rng in random_rounds(1 if SANITIZED else 3):
            client, facts = self.start().client, first_facts()
            for _ in range(4):
                session = client.open(program(facts))
                for _ in range(2):
                    fresh = ask(client, program(facts), GOAL, persist="off")["answers"]
                    self.assertEqual(client.run(session, GOAL)["answers"], fresh, f"seed {seed}")
                    facts.append(f"closed({rng.randint(1, NODES)}).")
                    client.run(session, f"assertz({facts[-1][:-1]})")
                edit(rng, facts)
