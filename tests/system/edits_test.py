"""After edits, snapshots, evictions, cancels and restarts, a session answers as a fresh one."""
from collections import Counter

from random_edits import Program
from support import SANITIZED, RpcError, SystemTest, random_rounds, sources

STEPS = 40
MEMORY_MB = 32
EVICTION = "forall(between(1, 40, Number), once(ballast(Number, _)))"
COUNTING = """
:- use_module(library(clpfd)).
:- table count/2{declared}, few/1.
count(K, 0) :- limit(K, _).
count(K, N) :- limit(K, Limit), N #= M + 1, M #>= 0, M #< Limit, count(K, M).
few(N) :- {bound}, count(K, N).
"""


class Edits(SystemTest):
    def setUp(self):
        super().setUp()
        self.client = self.start(db=self.folder / "tables.db").client
        self.totals = Counter()

    def answers(self, session, query, program):
        page = self.client.run(session, query, format="text", timeout_ms=50000)
        found = [(answer["text"], answer["truth"]) for answer in page["answers"]]
        return found if program.is_ordered else sorted(found), page["stats"]

    def compare(self, session, program, history):
        judge = self.client.open(program.sources(), persist="off")
        for _ in range(program.chance.randint(1, 3)):
            history.append(program.query())
            found, statistics = self.answers(session, history[-1], program)
            self.client.run(judge, "abolish_all_tables")
            self.assertEqual(found, self.answers(judge, history[-1], program)[0])
            self.totals.update(statistics, answers=len(found))
        self.client.call("session.close", session=judge)

    def upset(self, session, program, history):
        chance = program.chance
        seconds = chance.uniform(1e-6, 3e-4)
        asking = f"forall(({program.query()}), true)"
        change = chance.choice([f"assertz(e{program.pair()})", "ignore(retract(e(_, _)))",
                                "retractall(f(_, _))", "assertz((mark(X, X) :- node(X)))"])
        weights = {
            f"catch(call_with_time_limit({seconds:f}, {asking}), _, true)": 8,
            f"snapshot(({change}, {chance.choice([asking, 'true'])}))": 8,
            f"abolish_table_subgoals(t{chance.randrange(3)}({chance.randrange(6)}, _))": 4,
            "garbage_collect_atoms": 4, "catch(incr_table_update, mine, true)": 3, EVICTION: 1}
        history += chance.choices(list(weights), weights.values())
        self.client.run(session, history[-1], timeout_ms=200000)

    def open(self, program, persist, history):
        history += [f"% opened with {persist}:", *(source["text"] for source in program.sources())]
        return self.client.open(program.sources(), persist=persist, memory_mb=MEMORY_MB)

    def take_steps(self, program, history):
        chance = program.chance
        persist = chance.choice(["off", "readwrite", "readwrite"])
        session = self.open(program, persist, history)
        for step in chance.choices(["edit", "compare", "upset", "restart"], [8, 6, 3, 2], k=STEPS):
            if step == "edit":
                method, parameters = program.edit()
                history.append(f"{method} {parameters}")
                self.client.call(method, session=session, **parameters)
            elif step == "restart" and persist != "off":
                self.client.call("session.close", session=session)
                session = self.open(program, persist, history)
            else:
                (self.upset if step == "upset" else self.compare)(session, program, history)
        self.client.call("session.close", session=session)

    def test_a_change_does_not_evaluate_a_general_table_that_only_stood_in(self):
        facts = [sources(f"limit(a, 2). limit(b, {limit}).", "facts.pl") for limit in (3, 10 ** 15)]
        for declared, bound, general in [(" as subsumptive", "K = a", "count(_, _)"),
                                         ("", "K = b, N in 0..2", "count(b, _)")]:
            rules = sources(COUNTING.format(declared=declared, bound=bound))
            session = self.client.open(rules + facts[0])
            self.client.run(session, general)
            self.assertEqual(self.client.run(session, "few(_)")["stats"]["tables_computed"], 1)
            restarted = self.client.open(rules + facts[1], persist="read")
            self.client.call("program.load", session=session, sources=facts[1])
            for edited in (restarted, session):
                self.assertEqual(sorted(self.client.values(edited, "few(R)", timeout_ms=50000)), [0, 1, 2])

    def test_an_edited_session_answers_as_a_fresh_one(self):
        for seed, chance in random_rounds(2 if SANITIZED else 20):
            history = []
            try:
                self.take_steps(Program(chance), history)
            except (AssertionError, RpcError) as failure:
                self.fail("\n".join([*history, f"seed {seed}: {failure}"]))
        for count in ("answers", "tables_reused", "tables_kept", "tables_recomputed"):
            self.assertGreater(self.totals[count], 0, self.totals)
