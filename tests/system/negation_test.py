"""Warnings about doubtful results, and residual programs, whether the tables are computed or reused."""
import shutil

from support import ROOT, SystemTest

PROGRAM = """
:- table vague/1, sure/1, denies/0, above/0, routes(_, sum), spent(_, sum), rival/0, contest/1, many/1.
vague(1) :- undefined.
vague(2).
sure(1).
denies :- \\+ vague(1).
above :- denies.
above.
rival :- tnot(rival).
contest(X) :- vague(X), tnot(rival).
many(N-X) :- between(1, 30000, N), contest(1), ( N =:= 30000 -> not_exists(vague(1)), open(X) ; X = a ).
:- table open/1.
open(_) :- undefined.

routes(a, 1).
routes(Y, N) :- routes(X, N), member(X-Y, [a-b, a-c, b-d, d-c, c-e]).
spent(Who, N) :- member(Who-N, [ann-1, ann-2]).

plain(N) :- N > 0, M is N - 1, plain(M), true.
plain(0) :- vague(1).

:- table climb(_, max), climb_all(po(>)), stop/1, high/1, spiral(max), ends/0, tardy/0, begun/0.
climb(_, 0).
climb(Goal, N) :- climb(Goal, M), M < 20000, tnot(stop(Goal)), N is M + 1.
climb_all(0).
climb_all(N) :- climb_all(M), M < 400, tnot(stop(all)), N is M + 1.
stop(Goal) :- tnot(high(Goal)).
high(all) :- climb_all(300).
high(Goal) :- integer(Goal), climb(Goal, N), N >= Goal.
spiral(0).
spiral(N) :- spiral(M), tnot(ends), N is M + 1.
ends :- tnot(tardy).
tardy :- tnot(begun).
begun :- spiral(_).
"""


class NegationTest(SystemTest):
    def session(self, program=PROGRAM):
        client = self.start(db=self.folder / "tables.db").client
        return client, client.open(program)

    def test_a_doubtful_result_is_warned_of_once_in_every_query(self):
        doubtful = {
            "\\+ vague(1)": "vague/1", "forall(vague(X), X > 0)": "vague/1",
            "findall(X, vague(X), _)": "vague/1",
            "aggregate_all(count, vague(_), _)": "vague/1", "aggregate_all(max(X), vague(X), _)": "vague/1",
            "setof(X, vague(X), _)": "vague/1", "\\+ plain(20)": "vague/1", "\\+ tnot(rival)": "rival/0",
            "\\+ not_exists(rival)": "rival/0", "between(1, 5, _), \\+ vague(1)": "vague/1",
            "call_tv(\\+ vague(1), _)": "vague/1", "denies": "vague/1", "above": "vague/1",
            "routes(_, _)": "routes/2", "climb(15000, _)": "climb/2", "climb_all(_)": "climb_all/1",
        }
        first, second = self.session(), self.session()
        for goal, table in doubtful.items():
            with self.subTest(goal):
                pages = [client.run(session, goal) for client, session in (first, first, second)]
                self.assertEqual([page["stats"]["tables_computed"] for page in pages[1:]], [0, 0])
                (warning,) = pages[0]["warnings"]
                self.assertIn(f" {table} ", warning)
                self.assertEqual([page["warnings"] for page in pages], [[warning]] * 3)

    def test_each_table_is_named_and_later_pages_do_not_repeat_it(self):
        client, session = self.session()
        page = client.run(session, "between(1, 3, _), \\+ \\+ rival, \\+ \\+ vague(1)", limit=1)
        self.assertEqual(len(page["warnings"]), 2)
        self.assertNotIn("warnings", client.call("query.next", session=session))

    def test_sound_results_are_not_warned_of(self):
        client, session = self.session()
        client.run(session, "denies ; routes(_, _)")
        for goal in ["vague(_)", "contest(_)", "\\+ vague(2)", "findall(X, sure(X), _)",
                     "vague(1), \\+ sure(2)", "spent(_, _)", "plain(1000)", "spiral(_)",
                     "findall(T, call_tv(vague(_), T), _)", "findall(C, call_delays(contest(_), C), _)",
                     "findall(B, get_residual(contest(_), B), _)",
                     "forall(call_residual_program(rival, _), true)"]:
            self.assertNotIn("warnings", client.run(session, goal), goal)

    def test_a_warning_goes_when_a_change_removes_its_cause(self):
        program = ":- table p/0, q/0.\n:- dynamic f/0.\nf.\np :- \\+ q.\nq :- f, undefined."
        client, session = self.session(program)
        self.assertIn("warnings", client.run(session, "p"))
        self.assertNotIn("warnings", client.run(session, "retract(f), p"))

    def test_residual_bodies_come_back_from_the_store(self):
        goals = ["once(call_tv(contest(_), _)), get_residual(rival, R)",
                 "once(call_tv(many(_), _)), get_residual(many(30000-X), [_, _, open(Y)]),"
                 "X == Y, R = shared"]
        for computes in (True, False):
            client, session = self.session()
            pages = [client.run(session, goal, format="cells") for goal in goals]
            self.assertEqual([[answer["bindings"]["R"] for answer in page["answers"]] for page in pages],
                             [["[tnot(rival)]"], ["shared"]])
            if not computes:
                self.assertEqual(pages[0]["stats"]["tables_computed"], 0)
                self.assertGreater(pages[1]["stats"]["tables_reused"], 0)

    def test_released_tables_are_reused_unless_a_body_has_variables(self):
        shutil.copy(ROOT / "tests/store/format-1-residual.db", self.folder / "tables.db")
        program = (ROOT / "tests/store/format-1-residual.pl").read_text()
        for expected in ([0, 1, 1], [0, 0, 0]):
            client, session = self.session(program)
            pages = [client.run(session, goal) for goal in ("settled(_)", "likes(_)", "once(late(_, _))")]
            self.assertEqual([page["stats"]["tables_computed"] for page in pages], expected)
            shares = "get_residual(late(last, X), [vague(Y)]), X == Y, R = 1"
            self.assertEqual(client.values(session, shares), [1])

    def test_released_tables_of_orders_and_of_caught_modes_are_not_reused(self):
        shutil.copy(ROOT / "tests/store/format-1-modes.db", self.folder / "tables.db")
        client, session = self.session((ROOT / "tests/store/format-1-modes.pl").read_text())
        self.assertEqual(client.run(session, "stratified(_)")["stats"]["tables_computed"], 0)
        self.assertEqual(client.values(session, "ordered(R)"), [1])
        self.assertEqual(client.values(session, "caught(R)"), [1])
