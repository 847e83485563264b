"""The tracer shows what happens, and changes nothing."""
import re

import random_commitments
import random_constraint_programs
import random_programs
from client_support import ClientTest
from support import SANITIZED, SessionTest, random_rounds

FAMILY = """\
parent(ann, bob).
parent(ann, cat).
parent(cat, dan).
grandparent(X, Z) :- parent(X, Y), parent(Y, Z).
top(Z) :- grandparent(ann, Z), Z \\== ann.
"""
PATHS = """\
:- table path/2.
path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).
edge(a, b).
edge(b, c).
"""
GCD = """\
:- chr_constraint gcd/1.
zero @ gcd(0) <=> true.
step @ gcd(N) \\ gcd(M) <=> N =< M | L is M mod N, gcd(L).
"""


def lines(text):
    return [line.strip() for line in re.sub(r"\b_G?\d+", "_", text).splitlines()]


class OutputTest(SessionTest):
    def traced(self, program, goal, **options):
        return lines(self.client.run(self.client.open(program, persist="off"), goal, **options)["output"])

    def test_the_four_ports(self):
        self.assertEqual(self.traced(FAMILY, "trace, top(_), notrace, top(_)"), [
            "Call: (1) top(_)", "Call: (2) grandparent(ann, _)",
            "Call: (3) parent(ann, _)", "Exit: (3) parent(ann, bob)",
            "Call: (3) parent(bob, _)", "Fail: (3) parent(bob, _)",
            "Redo: (3) parent(ann, bob)", "Exit: (3) parent(ann, cat)",
            "Call: (3) parent(cat, _)", "Exit: (3) parent(cat, dan)", "Exit: (2) grandparent(ann, dan)",
            "Call: (2) dan\\==ann", "Exit: (2) dan\\==ann", "Exit: (1) top(dan)"])

    def test_an_exception_passes_the_goals_that_it_ends(self):
        self.assertEqual(self.traced("p :- q, q.\nq :- throw(up).", "trace, catch(p, up, true), 1 < 2"), [
            "Call: (1) catch(p, up, true)", "Call: (2) p", "Call: (3) q", "Call: (4) throw(up)",
            "Exception: (4) throw(up)", "Exception: (3) q", "Exception: (2) p",
            "Exit: (1) catch(p, up, true)", "Call: (1) 1<2", "Exit: (1) 1<2"])

    def test_the_events_of_a_table(self):
        session = self.client.open(PATHS)
        first = lines(self.client.run(session, "trace, visible([table, fail]), path(a, _)")["output"])
        self.assertEqual(first[1:], [
            "New table: path(a, A)", "Wait: (2) path(a, _)", "Answer: path(a, b)", "Resume: path(a, A)",
            "Answer: path(a, c)", "Fail: (2) edge(c, _)", "Complete: path(a, A) with 2 answers"])
        self.assertEqual(lines(self.client.run(session, "path(a, _)")["output"]),
                         ["Reuse: path(a, A) with 2 answers"])
        self.assertIn("From the store: path(a, A) with 2 answers",
                      lines(self.client.run(self.client.open(PATHS), "trace, path(a, _)")["output"]))
        self.assertIn("Delay: p, negated", self.traced(":- table p/0.\np :- tnot(p).", "trace, p"))

    def test_the_events_of_chr(self):
        self.assertEqual(self.traced(GCD, "visible(chr), trace, gcd(2), gcd(4)"), [
            "Insert: (1) gcd(2) # <1>", "Insert: (1) gcd(4) # <2>",
            "Apply: (1) step @ gcd(2) # <1>, gcd(4) # <2>", "Remove: (1) gcd(4) # <2>",
            "Insert: (2) gcd(0) # <3>", "Apply: (2) zero @ gcd(0) # <3>", "Remove: (2) gcd(0) # <3>"])

    def test_spy_points(self):
        session = self.client.open(FAMILY)
        for goal, shown in [
            ("spy(grandparent), top(_)",
             ["* Call: (1) grandparent(ann, _)", "* Exit: (1) grandparent(ann, dan)"]),
            ("nodebug, top(_), debugging", ["% nothing is traced", "% spy point on grandparent/2"]),
            ("debug, notrace(top(_)), \\+ tracing", []),
            ("nospy([grandparent/2]), spy((\\==)/2), top(_)",
             ["* Call: (1) dan\\==ann", "* Exit: (1) dan\\==ann"]),
            ("nospyall, top(_)", []),
            ("spy(missing)", ["Warning: a spy point on missing has no effect: no predicate has that name"]),
        ]:
            self.assertEqual(lines(self.client.run(session, goal)["output"]), shown, goal)

    def test_a_table_captures_no_trace(self):
        program = GCD + ":- table text/1.\ntext(T) :- with_output_to(atom(T), (gcd(0), write(own)))."
        for start in "trace", "chr_trace":
            page = self.client.run(self.client.open(program, persist="off"), f"{start}, text(R)")
            self.assertEqual(page["answers"][0]["bindings"]["R"], "own")
            self.assertIn("zero @ gcd(0)", page["output"])

    def test_control_means_the_same(self):
        program = FAMILY + "yield(X) :- shift(X), parent(X, _).\nless(X) :- X < a."
        for goal in ["call_cleanup(top(_), R = done), nonvar(R)",
                     "call_cleanup(parent(ann, _), D = done), ( var(D) -> R = open ; R = D )",
                     "reset(yield(cat), R, _K), call(_K)",
                     "freeze(X, member(R, [1, 2])), X = go",
                     "catch(less(1), R, true)",
                     "( parent(ann, R) *-> true ; R = none )"]:
            plain, traced = (self.client.values(self.client.open(program), f"{start}, {goal}")
                             for start in ("true", "trace"))
            self.assertEqual(lines(str(traced)), lines(str(plain)), goal)
            self.assertTrue(plain, goal)


class LimitTest(SessionTest):
    flags = ("--max-output-bytes", 4000)
    goal = "trace, findall(X, (between(1, 200, X), X > 0), _L), length(_L, R), write(end)"

    def test_a_long_trace_is_cut_off_and_the_query_goes_on(self):
        page = self.client.run(self.client.open(), self.goal)
        self.assertEqual(page["answers"][0]["bindings"]["R"], 200)
        self.assertTrue(page["output"].endswith("% the rest of the trace is left out\nend"))

    def test_with_step_it_comes_whole(self):
        session = self.client.open()
        pages = [self.client.run(session, self.goal, step="run")]
        while pages[-1]["more"]:
            pages.append(self.client.call("query.next", session=session, step="run"))
        self.assertEqual(re.findall(r"Exit: \(1\) (\d+)>0", "".join(page["output"] for page in pages)),
                         [str(n) for n in range(1, 201)])


class StepTest(SessionTest):
    def test_each_step(self):
        session = self.client.open(FAMILY)
        self.client.run(session, "trace")
        for steps, last in [(["creep", "skip"], "Exit: (2) grandparent(ann, dan)"),
                            (["creep", "creep", "up"], "Exit: (2) grandparent(ann, dan)"),
                            (["skip"], "Exit: (1) top(dan)"),
                            (["leap"], None),
                            (["nodebug"], None)]:
            page = self.client.run(session, "top(_)", step="creep")
            self.assertEqual(lines(page["port"]["text"]), ["Call: (1) top(_)"])
            for step in steps:
                page = self.client.call("query.next", session=session, step=step)
            self.assertEqual(lines(page["port"]["text"])[0] if "port" in page else None, last)
            self.assertEqual((page["output"], len(page["answers"])), ("", 0 if last else 1))
        self.assertNotIn("port", self.client.run(session, "top(_)", step="creep"))

    def test_a_query_can_be_given_up_at_any_port(self):
        program = PATHS + "all(R) :- setup_call_cleanup(true, findall(X, path(a, X), R), true)."
        for count in range(0, 100, 5 if SANITIZED else 1):
            session = self.client.open(program + f"\nedge(c, c{count}).")
            page = self.client.run(session, "trace, all(_)", step="creep")
            for _ in range(count):
                page = self.client.call("query.next", session=session, step="creep")
            if "port" not in page:
                break
            self.client.call(["query.close", "tables.list", "tables.abolish"][count % 3], session=session)
            self.refused(-32602, self.client.call, "query.next", session=session)
            self.assertEqual(self.client.values(session, "all(R)"), [["b", "c", f"c{count}"]])
            self.client.call("session.close", session=session)
        self.assertGreater(count, 15)

    def stepped_at_random(self, chance, session, goal):
        """A few steps of any kind, and then the rest in one."""
        page = self.client.run(session, goal, step="creep")
        answers = page["answers"]
        for step in chance.choices(["creep"] * 12 + ["skip", "up"], k=chance.randint(0, 30)) + ["run"] * 999:
            if not page["more"]:
                return answers
            page = self.client.call("query.next", session=session, step=step)
            answers += page["answers"]
        self.fail(goal)

    def test_tracing_changes_no_answer_and_nothing_that_is_stored(self):
        for seed, chance in random_rounds(1 if SANITIZED else 9):
            if seed % 3 == 0:
                program = random_programs.RandomProgram(chance)
                text, goals = program.text(), [program.query() for _ in range(3)]
            elif seed % 3 == 1:
                text = random_commitments.Program(chance).text()
                goals = [random_commitments.query_text(*random_commitments.random_query(chance))
                         for _ in range(3)]
            else:
                program = random_constraint_programs.Program(chance)
                text = random_constraint_programs.PRELUDE + program.text
                goals = [program.query()[0] for _ in range(3)]
            plain, traced = self.client.open(text, persist="off"), self.client.open(text)
            self.client.run(traced, "trace")
            expected = [self.client.run(plain, goal)["answers"] for goal in goals]
            self.assertEqual([self.stepped_at_random(chance, traced, goal) for goal in goals], expected, seed)
            reader = self.client.open(text)
            self.assertEqual([self.client.run(reader, goal)["answers"] for goal in goals], expected, seed)
            for session in plain, traced, reader:
                self.client.call("session.close", session=session)


class CommandTest(ClientTest):
    def test_the_flag_traces_what_the_store_has(self):
        self.query("path(a, c)", self.save("paths.pl", PATHS))
        self.assertIn("New table: path(a, c)", self.query("path(a, c)", "paths.pl", "--trace").stdout)

    def test_stepping_at_a_terminal(self):
        screen = self.terminal("repl", self.save("family.pl", FAMILY), NO_COLOR="1")
        for shown, keys in [
            (r"\?- ", "spy(grandparent/2), top(Z).\r"),
            (r" \* Call: \(1\) grandparent\(ann, _\d+\) \? ", "g"),
            (r"goals\n  in top/1 at family.pl:5\n(.*\n)+.* \? ", "h"),
            (r"skip: go on(.*\n)+.* \? ", " "),
            (r"creep\n   Call: \(2\) parent\(ann, _\d+\) \? ", "l"),
            (r"leap\n \* Exit: \(1\) grandparent\(ann, dan\) \? ", "n"),
            (r"nodebug\nZ = dan.\n\n\?- ", "trace, top(_).\r"),
            (r"Call: \(1\) top\(_\d+\) \? ", "a"),
            (r"abort\n\n\?- ", "notrace, X = done.\r"),
        ]:
            screen.expect(shown)
            screen.type(keys)
        screen.expect(r"\nX = done.")
