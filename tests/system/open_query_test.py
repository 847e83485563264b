"""A query that is open while its session's program changes."""
from support import PATHS, SessionTest, sources

GRAPH = PATHS + ":- dynamic edge/2.\nedge(1, 2). edge(2, 3). edge(3, 4).\n"
RULES = ":- use_module(library(chr)).\n:- chr_constraint pick/1, held/1.\n"


class OpenQueryTest(SessionTest):
    def begin(self, program, goal):
        self.session = self.client.open(program)
        self.assertTrue(self.client.run(self.session, goal, limit=1)["more"])

    def change(self, method, **params):
        return self.client.call(method, session=self.session, **params)

    def rest(self):
        return [answer["bindings"]["R"] for answer in self.change("query.next")["answers"]]

    def test_it_goes_on_with_what_it_started_with(self):
        changes = [("facts.update", {"remove": [{"functor": "edge", "args": [2, 3]}]}),
                   ("program.load",
                    {"sources": sources(":- table path(_, min).\npath(1, 9).\n:- path(1, _).")}),
                   ("program.unload", {"name": "main.pl"}),
                   ("tables.abolish", {})]
        for goal in ("path(1, R)", "edge(_, R)"):
            for method, params in changes:
                with self.subTest(goal=goal, method=method):
                    self.begin(GRAPH, goal)
                    self.change(method, **params)
                    self.assertEqual(self.rest(), [3, 4])

    def test_its_later_calls_see_the_change(self):
        self.begin(GRAPH, "member(_, [a, b]), path(2, R)")
        self.change("facts.update", add=[{"functor": "edge", "args": [4, 5]}])
        self.assertEqual(self.rest(), [4, 3, 4, 5])

    def test_a_failed_load_changes_nothing(self):
        self.begin(GRAPH, "member(_, [a, b]), path(2, R)")
        self.refused(1001, self.change, "program.load",
                     sources=sources("path(2, 9).\n:- garbage_collect.\nf(."))
        self.assertEqual(self.rest(), [4, 3, 4])

    def test_a_rule_that_is_running_ends_as_it_began(self):
        self.begin(RULES + "pick(X) <=> member(Y, [1, 2, 3]), held(Y), X = Y.", "held(0), pick(R)")
        self.change("program.load", sources=sources(RULES + "pick(X) <=> X = new.\n:- garbage_collect."))
        self.assertEqual(self.rest(), [2, 3])
        self.assertEqual(self.client.values(self.session, "pick(R)"), ["new"])
