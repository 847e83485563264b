"""slg explain, and `why` in the toplevel. The documents' test has more of their output."""
import json
import re

from client_support import ClientTest
from support import PATHS

PROMPT = r"\n\?- "


class Command(ClientTest):
    def explain(self, goal, *arguments, program=PATHS + "edge(a, b).\nedge(b, c).\n", **options):
        return self.slg("explain", self.save("p.pl", program), "-q", "-g", goal, *arguments,
                        SLG_CONNECT=self.shared_address(), **options).stdout

    def test_facts_from_a_file(self):
        shown = self.explain("path(x, To)", "--facts", "edge=" + self.save("e.csv", "x,y\n"), program=PATHS)
        self.assertEqual(shown, "path(x, y)  % p.pl:2\n└─ edge(x, y)  % e.csv:1\nTo = y.\n")

    def test_a_row_has_the_line_on_which_it_starts(self):
        rows = 'name,n\na,2\nb,3\n\nc,5\n"d\n\n",6\ne,9\n' + "".join(f"f,{n}\n" for n in range(10, 30000))
        shown = self.explain("row(_, N), ( N < 12 ; N > 29998 )", "--json", "--facts",
                             "row=" + self.save("e.csv", rows))
        facts = [json.loads(line)["proof"]["children"][0] for line in shown.splitlines()]
        self.assertEqual([(fact["goal"]["args"][1], fact["line"]) for fact in facts],
                         [(n, n) for n in (2, 3, 5, 6, 9, 10, 11, 29999)])

    def test_json(self):
        lines = map(json.loads, self.explain("path(a, X)", "--json", "--depth", "0").splitlines())
        self.assertEqual([(line["bindings"], line["proof"]["line"]) for line in lines],
                         [({"X": "b"}, 2), ({"X": "c"}, 3)])
        self.assertEqual(len(json.loads(self.explain("path(a, z)", "--json", status=1))["failures"]), 2)
        self.assertEqual(self.explain("edge(z, _)", status=1), "% no clause matches\nfalse.\n")

    def test_a_deep_tree_comes_in_parts(self):
        lines = self.explain("n(300)", program="n(0).\nn(Y) :- succ(X, Y), n(X).").splitlines()
        self.assertLess(max(map(len, lines)), 100)
        self.assertEqual({int(number) for line in lines for number in re.findall(r"\bn\((\d+)", line)},
                         set(range(301)))

    def test_dot_has_one_box_for_a_shared_step_and_keeps_text_as_text(self):
        program = """a :- b, b, write(noise).\nb :- c("x\\"&\\\\").\nc(_)."""
        graph = self.explain("a", "--dot", program=program)
        self.assertRegex(graph, r"\Adigraph proof \{\n(  .*;\n)*\}\n\Z")
        self.assertEqual((graph.count('label="b'), graph.count("-> p1_shared1;")), (1, 2))
        self.assertIn(r'c(\"x\\\"&amp;\\\\\")', graph)

    def test_mistakes(self):
        self.explain("true", "--json", "--dot", status=2)
        self.explain("true", "--depth", "deep", status=2)
        self.assertIn("a goal is needed", self.slg("explain", status=2).stderr)


class Toplevel(ClientTest):
    def test_why_at_a_terminal(self):
        screen = self.terminal("repl", self.save("p.pl", "p(X) :- q(X).\nq(1).\nq(2).\n"), NO_COLOR="1")
        screen.expect(PROMPT)
        for keys, shown in [("why.\r", "no goal has been asked yet"), ("p(3).\r", "false"),
                            ("why.\r", "└─ q\\(3\\)  % fails: no clause matches\nfalse"),
                            ("why(p(2)).\r", "└─ q\\(2\\)  % p.pl:3\ntrue")]:
            screen.type(keys)
            self.assertRegex(screen.expect(PROMPT), shown)
        screen.type("why p(X).\r")
        screen.expect("└─ q\\(1\\)  % p.pl:2\nX = 1")
        screen.type(";")
        self.assertEqual(screen.expect(PROMPT), " ;\np(2)  % p.pl:1\n└─ q(2)  % p.pl:3\nX = 2.\n\n?- ")

    def test_a_program_keeps_its_own_why(self):
        shown = self.slg("repl", self.save("p.pl", "why(because).\n"), input="why(X).\nwhy why(X).\n").stdout
        self.assertEqual(shown, "X = because.\nwhy(because)  % p.pl:1\nX = because.\n")
