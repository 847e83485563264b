"""slg query --watch asks again when a file changes, and prints the answers that came and went."""
from client_support import ClientTest

RULES = """
:- table reach/2, far/1.
reach(X, Y) :- edge(X, Y).
reach(X, Y) :- reach(X, Z), edge(Z, Y).
far(Y) :- member(X, [a, p]), reach(X, Y).
"""


class Watch(ClientTest):
    def watch(self, *arguments):
        return self.terminal("query", "--watch", "-g", "far(Y)", *arguments, NO_COLOR="1")

    def test_a_changed_csv_file_costs_the_tables_that_read_its_changed_rows(self):
        self.save("edges.csv", "a,b\nb,c\np,q\n")
        terminal = self.watch(self.save("rules.pl", RULES), "--facts", "edge=edges.csv")
        terminal.expect(r"\+ Y = b\n\+ Y = c\n\+ Y = q\n.*3 tables computed")
        self.save("edges.csv", "p,q\na,b\nb,d\n")
        shown = terminal.expect(r"- Y = c\n\+ Y = d\n.*2 tables computed.*2 computed again")
        self.assertNotIn("Y = q", shown)
        terminal.press("\x03")
        self.assertEqual(terminal.process.wait(), 0)

    def test_it_outlasts_a_mistake_in_an_included_file(self):
        self.save("edges.pl", "edge(a, b).\n")
        terminal = self.watch(self.save("rules.pl", RULES + ":- include(edges).\n"), "--json")
        terminal.expect(r'{"came":{"bindings":{"Y":"b"}.*\n.*computed')
        self.save("edges.pl", "edge(a c).\n")
        terminal.expect(r"edges\.pl:1:")
        self.save("edges.pl", "edge(a, c).\n")
        terminal.expect(r'{"went":{"bindings":{"Y":"b"}.*\n{"came":{"bindings":{"Y":"c"}')

    def test_it_watches_a_file_whose_path_is_computed(self):
        loading = "atom_concat(ed, ges, F), consult(F)"
        for rules in f":- {loading}.\nfar(Y) :- to(Y).", f"far(Y) :- {loading}, to(Y).":
            self.save("edges.pl", "to(b).\n")
            terminal = self.watch(self.save("rules.pl", rules))
            terminal.expect(r"\+ Y = b")
            self.save("edges.pl", "to(c).\n")
            terminal.expect(r"- Y = b\n(.*\n)*\+ Y = c")

    def test_what_cannot_be_watched_is_refused(self):
        self.assertIn("--csv", self.slg("query", "--watch", "--csv", "-g", "true", status=2).stderr)
        self.assertIn("standard input", self.slg("query", "--watch", "-", "-g", "true", status=2).stderr)
