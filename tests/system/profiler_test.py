"""The profiler finds where the time goes. Each goal runs until it has used enough of the processor."""
from client_support import ClientTest
from support import SANITIZED, SessionTest

PROGRAM = """\
:- dynamic item/2, queue/1.
busy(Goal) :- End is cputime + 0.15, repeat, \\+ \\+ Goal, cputime > End, !.
count(0) :- !.
count(N) :- M is N - 1, count(M).
outer :- count(100000), true(_).
true(_).
:- table sum/2.
sum(N, S) :- count(N), S = N.
tabled :- abolish_all_tables, sum(100000, _).
:- chr_constraint candidate/1, prime/1.
candidate(1) <=> true.
next @ candidate(N) <=> prime(N), M is N - 1, candidate(M).
sieve @ prime(I) \\ prime(J) <=> J mod I =:= 0 | true.
:- forall(between(1, 3000, N), (assertz(item(N, f(g(h(N, _))))), assertz(queue(N)))).
"""


class ProfileTest(SessionTest):
    def profile(self, goal):
        page = self.client.run(self.client.open(PROGRAM), f"busy(({goal}))", profile=True)
        return page["profile"]

    def test_time_goes_to_the_predicate_the_table_and_the_rule(self):
        for goal, kind, name, line, frames in [
            ("outer", "predicates", "count/1", 3, ["busy/1", "outer/0", "count/1"]),
            ("tabled", "tables", "sum(+,-)", 8, ["busy/1", "table sum(+,-)", "sum/2", "count/1"]),
            ("candidate(1500)", "rules", "sieve", 13,
             ["busy/1", "candidate/1", "CHR next", "prime/1", "CHR sieve"]),
        ]:
            if SANITIZED and kind == "rules":  # that build's collections would outweigh the search
                continue
            profile = self.profile(goal)
            self.assertEqual((profile[kind][0]["name"], profile[kind][0]["line"]), (name, line))
            self.assertGreater(profile[kind][0]["self_us"], profile["time_us"] / 2)
            self.assertEqual(max(profile["stacks"], key=lambda stack: stack["time_us"])["frames"], frames)
            self.assertAlmostEqual(sum(stack["time_us"] for stack in profile["stacks"]), profile["time_us"],
                                   delta=len(profile["stacks"]))

    def test_a_search_without_an_index_is_pointed_out(self):
        for goal, found in [("item(N, _), N =:= 2999", [("item/2", 3000, [])]),
                            ("item(_, f(g(h(2999, _))))", [("item/2", 3000, [2])]),
                            ("item(2999, _), once(queue(_)), count(300)", [])]:
            profile = self.profile(f"forall(between(1, 10, _), ({goal}))")
            self.assertEqual([(search["predicate"], search["clauses"], search["bound"])
                              for search in profile["unindexed"]], found, goal)

    def test_it_comes_with_the_reply_that_ends_the_query(self):
        session = self.client.open(PROGRAM)
        first = self.client.run(session, "member(_, [1, 2]), busy(outer)", profile=True, limit=1)
        self.assertNotIn("profile", first)
        self.assertGreater(self.client.call("query.close", session=session)["profile"]["samples"], 0)
        error = self.refused(1002, self.client.run, session, "busy(outer), throw(up)", profile=True)
        self.assertGreater(error.data["profile"]["samples"], 0)
        self.assertNotIn("profile", self.client.run(session, "outer"))

    def test_code_may_come_and_go_meanwhile(self):
        profile = self.profile("assertz((made :- count(300), true(_))), made, retractall(made)")
        self.assertIn("count/1", [row["name"] for row in profile["predicates"]])


class CommandTest(ClientTest):
    def test_the_report_and_the_folded_stacks(self):
        self.save("work.pl", PROGRAM)
        search = "forall(between(1, 10, _), (item(_N, _), _N > 2999))"
        done = self.query(f"busy(outer), busy({search})", "work.pl", "--profile", "--folded", "stacks.txt")
        self.assertEqual(done.stdout, "true.\n")
        self.assertRegex(done.stderr,
                         r"(?s)predicate\n.*%  count/1 at work.pl:3\n.*hint: item/2 was searched")
        self.assertRegex((self.folder / "stacks.txt").read_text(), r"(?m)^busy/1;outer/0;count/1 \d+$")
        self.assertIn("cannot write", self.query("true", "--folded", "no/such/file", status=3).stderr)
