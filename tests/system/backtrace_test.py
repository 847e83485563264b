"""Errors say where they arose, and a stopped query says what was growing."""
import re

from client_support import ClientTest
from support import SANITIZED, SessionTest, random_rounds, sources

BILL = """\
price(unknown).
add(A, B) :- price(P),
    B is A + P, B > 0.
bill(T) :- add(0, T), T > 1.
main :- bill(_).
"""
CYCLE = "edge(a, b).\nedge(b, a).\n"


def places(frames):
    return [(frame["predicate"], frame.get("line")) for frame in frames]


class BacktraceTest(SessionTest):
    def frames(self, program, goal):
        return self.refused(1002, self.client.run, self.client.open(program), goal).data["backtrace"]

    def test_a_frame_has_the_place_and_the_text_of_its_goal(self):
        frames = self.frames(BILL, "main")
        self.assertEqual(frames[0], {"predicate": "add/2", "source": "main.pl", "line": 3, "column": 7,
                                     "text": "    B is A + P, B > 0."})
        self.assertEqual(places(frames), [("add/2", 3), ("bill/1", 4), ("main/0", 5)])

    def test_goals_are_found_in_every_kind_of_rule(self):
        """The goal that raises is the one that follows the comment."""
        for goal, program in [
            ("p", "p :- X = 1,\n /**/missing(X)."),
            ("p", "p :- /**/must_be(atom, 1)."),
            ("p", "p :- q, /**/q, q.\nq :- flag(n, N, N + 1), 1 / (1 - N) > 0."),
            ("p", "p :- findall(f(X), f(X), _), /**/f(_, _), f(_).\nf(1)."),
            ("p(1)", "p(X) :- ( \\+ X == 0 -> _ /**/is X / 0 ; _ is X )."),
            ("p(0)", "p(X) :- ( \\+ X == 0 -> _ is X ; _ /**/is 1 / X )."),
            ("p", "p :- forall(member(X, [1, a]), X /**/> 0)."),
            ("p", "p :- 'é' = X, % is\n\t_ /**/is X, _ is 1."),
            ("p", "p :- catch(q, other, true).\nq :- /**/throw(ball)."),
            ("p(1)", "p(X), X > 0 => _ is 1, _ /**/is a."),
            ("phrase(p, [a])", "p --> [a], {_ is 1}, {_ /**/is a}."),
            ("p(_)", ":- use_module(library(clpq)).\np(X) :- {X > 0}, /**/{X = a}."),
            ("m:p", ":- module(m, []).\n:- op(700, xfx, ~>).\np :- a /**/~> b."),
            ("p", "\ufeffa.\r\np :-\r\n  /**/atom_length(_, _).\r\n"),
        ]:
            with self.subTest(program):
                before = program[:program.index("/**/") + 4]
                expected = before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1
                self.assertIn(expected, [(f["line"], f["column"]) for f in self.frames(program, goal)[:2]])

    def test_random_chains_of_calls(self):
        """Each rule calls the next amid other goals, which may leave it a last call."""
        shapes = ["{}", "ok,\n{}", "{},\nok", "( ok ->\n{}\n; ok )", "( 1 > 2 ; \n{} )", "\\+\n{},\nok",
                  "findall(x,\n{}, _)", "ok, X is 1, X > 0,\n{},\nX < 2", "( 1 > 2 -> ok ;\n{} ), ok"]
        for _, random in random_rounds(5 if SANITIZED else 40):
            count = random.randint(1, 8)
            tabled = [f":- table p{n}/0.\n" for n in range(count) if random.random() < 0.3]
            calls = [f"p{n + 1}" for n in range(count - 1)] + ["atom_length(_, _)"]
            rules = [f"p{n} :-\n{random.choice(shapes).format(call)}.\n" for n, call in enumerate(calls)]
            program = "".join(tabled) + "ok.\n" + "".join(random.sample(rules, count))
            lines = program.split("\n")
            expected = [(f"p{n}/0", 1 + next(i for i, line in enumerate(lines)
                                             if line.startswith(call) and ":-" not in line))
                        for n, call in enumerate(calls)]
            self.assertEqual(places(self.frames(program, "p0")), expected[::-1], program)

    def test_a_last_call_that_is_in_doubt_gets_no_line(self):
        program = "p(1) :- q(1).\np(2) :- q(2).\nq(X) :- atom_length(_, X).\n"
        self.assertEqual(places(self.frames(program, "p(2)")), [("q/1", 3), ("p/1", None)])

    def test_recursion_is_one_frame(self):
        program = "len([], N) :- N is a.\nlen([_|T], N) :-\n len(T, M), N is M + 1."
        frames = self.frames(program, "length(L, 500), len(L, _)")
        self.assertEqual([(f["line"], f.get("times")) for f in frames], [(1, None), (3, 500)])

    def test_a_resumed_consumer_shows_the_calls_that_made_its_table(self):
        program = (":- table p/1, q/1.\np(X) :-\n between_them(X), true(X).\np(0).\ntrue(_).\n"
                   "between_them(X) :- q(X), true(X).\nq(X) :- p(Y),\n X is 1 / Y.\ntop :- p(X), true(X).")
        frames = self.frames(program, "top")
        self.assertEqual(places(frames), [("q/1", 8), ("between_them/1", 6), ("p/1", 3), ("top/0", 9)])
        self.assertEqual([f.get("table") for f in frames], ["q(A)", None, "p(A)", None])

    def test_chr_rules_are_named(self):
        program = (":- use_module(library(chr)).\n:- chr_constraint a/1, b/1.\n"
                   "first @ a(X) ==> Y is X - 1,\n b(Y), _ is Y.\na(_), b(X) <=>\n 1 / X > 0 | true.")
        self.assertEqual([(f["predicate"], f["rule"], f["line"]) for f in self.frames(program, "a(1)")],
                         [("b/1", "rule(2)", 6), ("a/1", "first", 4)])

    def test_an_asserted_clause_has_no_place(self):
        self.assertEqual(self.frames("", "assertz((p :- _ is a)), p"), [{"predicate": "p/0"}])

    def test_nothing_is_left_from_an_earlier_query(self):
        session = self.client.open("p :- must_be(atom, a).\nq :- _ is a.")
        self.refused(1002, self.client.run, session, "q")
        self.client.run(session, "p")
        self.assertEqual(self.refused(1002, self.client.run, session, "must_be(atom, 1)").data["backtrace"],
                         [])

    def test_moving_clauses_moves_their_lines_and_keeps_their_tables(self):
        program = ":- table t/1.\nt(X) :- between(1, 3, X).\n:- chr_constraint c/0.\nc <=> main.\n" + BILL
        session = self.client.open(program)
        self.client.run(session, "t(_)")
        before = places(self.refused(1002, self.client.run, session, "c").data["backtrace"])
        self.client.call("program.load", session=session, sources=sources("\n\n" + program))
        after = places(self.refused(1002, self.client.run, session, "c").data["backtrace"])
        self.assertEqual(after, [(predicate, line + 2) for predicate, line in before])
        for reader in session, self.client.open("\n" + program):
            self.assertEqual(self.client.run(reader, "t(_)")["stats"]["tables_computed"], 0)

    def test_an_open_query_sees_the_lines_of_a_reload(self):
        program = "p(X) :- member(X, [1, a]),\n X > 0."
        session = self.client.open(program)
        self.client.run(session, "p(_)", limit=1)
        self.client.call("program.load", session=session, sources=sources("\n" + program))
        error = self.refused(1002, self.client.call, "query.next", session=session)
        self.assertEqual(places(error.data["backtrace"]), [("p/1", 3)])

    def test_a_directive_has_a_backtrace(self):
        for directive in "bill(_)", "initialization(bill(_))":
            error = self.refused(1001, self.client.open, f"{BILL}:- {directive}.")
            (diagnostic,) = error.data["diagnostics"]
            self.assertEqual((diagnostic["line"], places(diagnostic["backtrace"])),
                             (6, [("add/2", 3), ("bill/1", 4)]))

    def test_catch_with_backtrace(self):
        session = self.client.open(BILL + "here(R) :- get_prolog_backtrace(1, [frame(_, _:R)]), R > 0.")
        caught = "catch_with_backtrace(bill(_), E, true)"
        self.assertEqual(self.client.run(session, f"{caught}, print_message(error, E)")["output"],
                         "ERROR: (is)/2: unknown/0 is not an arithmetic function\n"
                         "ERROR:   in add/2 at main.pl:3\nERROR:   in bill/1 at main.pl:4\n")
        for goal, value in [
            (f"{caught}, E = error(_, context(prolog_stack([_, frame(add/2, _:R)|_]), _))", 3),
            ("catch_with_backtrace(main, error(_, context(_:R/2, _)), true)", "is"),
            ("catch_with_backtrace(throw(ball), R, true)", "ball"),
            ("catch(catch_with_backtrace(throw(ball), other, true), R, true)", "ball"),
            ("here(R)", 6),
        ]:
            self.assertEqual(self.client.values(session, goal), [value], goal)

    def test_a_table_that_has_seen_a_line_is_not_stored(self):
        program = (":- table line/1.\nline(N) :- catch_with_backtrace(main, error(_, C), true),\n"
                   "C = context(prolog_stack([_, frame(_, _:N)|_]), _).\n" + BILL)
        self.assertEqual([self.client.values(self.client.open(blank + program), "line(R)")
                          for blank in ("", "\n")], [[6], [7]])


class StoppedTest(SessionTest):
    def stopped(self, program, goal):
        """Memory stops it after the same work however busy the machine is."""
        session = self.client.open(program, memory_mb=8, persist="off")
        data = self.refused(1005, self.client.run, session, goal).data
        self.assertEqual(self.client.values(session, "R = alive"), ["alive"])
        return data

    def test_the_advice_is_a_cure(self):
        for old, rules, goal in [
            (":- table p/3.", "p(X, Y, 1) :- edge(X, Y).\np(X, Y, D) :- p(X, Z, C), edge(Z, Y), D is C + 1.",
             "p(a, _, _)"),
            (":- table p/2.", "p(a, 0).\np(Y, D) :- p(X, C), edge(X, Y), D is C - 1.", "p(_, _)"),
            (":- table p/2.", "p(a, []).\np(Y, [X|P]) :- p(X, P), edge(X, Y).", "p(_, _)"),
            (":- table p/1.", "p(X) :- p(s(X)).", "p(0)"),
            ("", "p(X, Y) :- p(X, Z), edge(Z, Y).\np(X, Y) :- edge(X, Y).", "p(a, _)"),
            ("", "p(X) :- q(X), edge(X, _).\nq(X) :- p(X), edge(X, _).", "p(_)"),
        ][::4 if SANITIZED else 1]:
            with self.subTest(rules):
                (advice,) = self.stopped(f"{old}\n{CYCLE}{rules}", goal)["advice"]
                cure = re.search("`(.*)`", advice)[1]
                self.assertFalse(self.client.run(self.client.open(f"{cure}\n{CYCLE}{rules}"), goal)["more"])

    def test_what_is_only_large_gets_no_advice(self):
        for program, goal in [
            (":- table p/2.\np(X, Y) :- between(1, 9999, X), between(1, 9999, Y).", "p(_, _)"),
            ("len([], 0).\nlen([_|T], N) :- len(T, M), N is M + 1.", "L = [a|L], len(L, _)"),
        ]:
            self.assertEqual(self.stopped(program, goal)["advice"], [])

    def test_the_latest_calls_or_answers_are_shown_briefly(self):
        program = (":- table up/1, small/1, long/1.\nsmall(1).\nup(N) :- small(_), M is N + 1, up(M).\n"
                   "long([]).\nlong([x|L]) :- long(L).")
        tables = self.stopped(program, "up(0)")["tables"]
        count = tables[0]["tables"]
        self.assertEqual([(table["predicate"], table["latest"]) for table in tables],
                         [("up/1", [f"up({n})" for n in range(count - 3, count)]),
                          ("small/1", ["small(A)"])])
        self.assertRegex(self.stopped(program, "long(_)")["tables"][0]["latest"][0],
                         r"^long\(\[(x, ){5,20}x\|\.\.\.\]\)$")

    def test_growing_constraints_suggest_a_projection(self):
        program = (":- chr_constraint lt/2.\n:- table_chr p(_, chr).\np(0, _).\n"
                   "p(N, X) :- p(M, Y), N is M + 1, lt(Y, X), ( N > 40 -> length(_, 10000000) ; true ).")
        data = self.stopped(program, "p(_, _)")
        self.assertIn(" with lt(", data["tables"][0]["latest"][0])
        self.assertIn("projection", data["advice"][0])

    def test_solvers_constraints_are_shown_as_a_user_writes_them(self):
        for library, goal, shown in [("clpq", "{X >= 1, X < 5r2}", "{A>=1}, {A<5r2}"),
                                     ("clpq", "{X + 2 * Y >= 1}", "{A+2*B>=1}"),
                                     ("clpr", "{X >= 1}", "{A>=1}"), ("clpb", "sat(X + Y)", "clpb(...)")]:
            program = (f":- use_module(library({library})).\n:- table p/2.\np(0, X-Y) :- {goal}, Y = Y.\n"
                       "p(N, X) :- p(M, X), N is M + 1, ( N > 40 -> length(_, 10000000) ; true ).")
            data = self.stopped(program, "p(_, _)")
            self.assertEqual(data["tables"][0]["latest"][-1], "p(40, A-B) with " + shown)
            self.assertEqual(data["advice"],
                             ["the answers of p/2 keep growing in argument 1; bound that in the rules"])

    def test_a_cancel_and_a_load_say_what_grew(self):
        program = ":- table old/0, count/1.\nold.\ncount(0).\ncount(Y) :- count(X), Y is X + 1.\n"
        session = self.client.open(program)
        self.client.run(session, "old")
        running = self.client.send("query.run", session=session, goal="count(_)", progress=True)
        while not self.client.read()["params"]["answers"] > 1:
            pass
        self.client.call("query.cancel", session=session)
        for error in (self.refused(1004, self.client.wait, running),
                      self.refused(1005, self.client.open, program + ":- count(_).", memory_mb=8)):
            self.assertEqual([table["predicate"] for table in error.data["tables"]], ["count/1"])


class CommandTest(ClientTest):
    def test_an_error_shows_its_line_and_its_callers(self):
        self.save("bill.pl", BILL)
        self.assertEqual(self.query("main", "bill.pl", status=3).stderr,
                         "slg: error: (is)/2: unknown/0 is not an arithmetic function\n"
                         "  in add/2 at bill.pl:3\n"
                         "    3 |     B is A + P, B > 0.\n"
                         "      |       ^\n"
                         "  called from bill/1 at bill.pl:4\n"
                         "  called from main/0 at bill.pl:5\n")

    def test_a_limit_shows_the_tables_and_the_advice(self):
        self.save("count.pl", ":- table count/1.\ncount(0).\ncount(Y) :- count(X), Y is X + 1.\n")
        self.assertRegex(self.query("count(_)", "count.pl", "--memory", "8", status=3).stderr,
                         r"(?s)count/1 has \d+ answers in 1 table .*count\(\d+\).*hint: .*count\(min\)")
