"""After edits, snapshots, evictions, cancels and restarts, a session answers as a fresh one."""
from collections import Counter

from random_edits import Program
from support import SANITIZED, RpcError, SystemTest, random_rounds

STEPS = 40
MEMORY_MB = 32
EVICTION = "forall(between(1, 40, Number), once(ballast(Number, _)))"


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

    def test_an_edited_session_answers_as_a_fresh_one(self):
        for seed, chance in random_rounds(2 if SANITIZED else 20):
            history = []
            try:
                self.take_steps(Program(chance), history)
            except (AssertionError, RpcError) as failure:
                self.fail("\n".join([*history, f"seed {seed}: {failure}"]))
        for count in ("answers", "tables_reused", "tables_kept", "tables_recomputed"):
            self.assertGreater(self.totals[count], 0, self.totals)
