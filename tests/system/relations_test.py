"""Large tables of awkward constants hold the well-founded model, through edits, stops and restarts."""
from collections import Counter

from random_relations import Program, answers
from support import SANITIZED, RpcError, SystemTest, random_rounds

STEPS = 14
CONSTANTS_MAX = 12 if SANITIZED else 30
TIME_LIMIT = 1003


class Relations(SystemTest):
    def setUp(self):
        super().setUp()
        self.client = self.start(db=self.folder / "tables.db").client
        self.totals = Counter()

    def compare(self, session, program, history):
        model = program.model()
        for _ in range(program.chance.randint(1, 4)):
            query = program.query()
            history.append(program.goal(query))
            if program.chance.random() < 0.3:
                self.ask_briefly(session, history[-1])
            page = self.client.run(session, history[-1], limit=100000, timeout_ms=50000)
            found = sorted((tuple(answer["bindings"]["R"]), answer["truth"]) for answer in page["answers"])
            expected = answers(model, query)
            self.assertTrue(found == expected, f"{Counter(found) - Counter(expected)} should not be there, "
                                               f"and {set(expected) - set(found)} should")
            self.totals.update(page["stats"], answers=len(found))

    def ask_briefly(self, session, goal):
        """This may leave a checkpoint."""
        try:
            self.client.run(session, f"forall(({goal}), true)", timeout_ms=1)
        except RpcError as error:
            self.assertEqual(error.code, TIME_LIMIT, error)

    def open(self, program, history):
        history += ["% opened:", *(source["text"] for source in program.sources())]
        return self.client.open(program.sources())

    def take_steps(self, program, history):
        session = self.open(program, history)
        for step in program.chance.choices(["edit", "compare", "collect", "restart"], [5, 6, 1, 2], k=STEPS):
            if step == "edit":
                method, parameters = program.edit()
                history.append(f"{method} {parameters}")
                self.client.call(method, session=session, **parameters)
            elif step == "collect":
                history.append("garbage_collect_atoms")
                self.client.run(session, history[-1])
            elif step == "restart":
                self.client.call("session.close", session=session)
                session = self.open(program, history)
            else:
                self.compare(session, program, history)
        self.client.call("session.close", session=session)

    def test_tables_hold_the_model(self):
        for seed, chance in random_rounds(2 if SANITIZED else 10):
            history = []
            try:
                self.take_steps(Program(chance, CONSTANTS_MAX), history)
            except (AssertionError, RpcError) as failure:
                self.fail("\n".join([*history, f"seed {seed}: {failure}"]))
        self.assertGreater(self.totals["answers"], 0)
