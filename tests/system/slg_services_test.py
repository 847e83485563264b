"""slg program and slg job, and the same from Python."""
import json
import subprocess
import sys
from fractions import Fraction

from client_support import ClientTest
from support import PATHS, PATIENCE, ROOT, SLG, SLGD, SPIN, wait_until

sys.path.insert(0, str(ROOT / "client/python"))
import slgd  # noqa: E402

ODD_ROWS = '"O\'Hare\\","two\nlines"\n[],-\né,1e5\n-3,123456789012345678901234567890\nX,"=1+1"\n'


class ProgramCommandTest(ClientTest):
    def test_published_facts_are_those_that_a_query_would_load(self):
        facts = ("--facts", "odd name=" + self.save("odd.csv", ODD_ROWS), "--no-header")
        program = self.save("count.pl", ":- aggregate_all(count, 'odd name'(_, _), N), assertz(seen(N)).")
        self.slg("program", "publish", "p", program, *facts, *facts)
        asked = ("-g", "'odd name'(A, B) ; seen(A)", "--json")
        self.assertEqual(self.slg("query", "--program", "p", *asked).stdout,
                         self.slg("query", program, *facts, *facts, *asked).stdout)
        self.slg("program", "update", "p", "--facts", "odd name=" + self.save("new.csv", "1,2\n"))
        self.assertEqual(self.slg("query", "-p", "p", "-g", "'odd name'(A, B)").stdout, "A = 1, B = 2.\n")

    def test_a_published_program_has_the_sources_that_its_directives_seek(self):
        self.save("part.pl", ":- module(part, [n/1]).\nn(1).\n")
        for text in (":- atom_concat(pa, rt, F), use_module(F).\n",
                     "library_directory('.').\n:- atom_concat(pa, rt, F), use_module(library(F)).\n"):
            name = f"p{len(text)}"
            self.slg("program", "publish", name, self.save("main.pl", text))
            self.assertEqual(self.slg("query", "-p", name, "-g", "n(N)").stdout, "N = 1.\n")

    def test_a_session_of_a_published_program_reads_a_library_on_demand(self):
        self.slg("program", "publish", "p", self.save("main.pl", "n(a).\n"))
        self.assertEqual(self.slg("query", "-p", "p", "-g", "n(_N), oset_power([_N], P)").stdout,
                         "P = [[], [a]].\n")

    def test_a_program_larger_than_a_message_is_one_version(self):
        address = self.start("--max-message-bytes", 600, listen=["http://127.0.0.1:0"]).addresses()[0]
        text = "".join(f'n({i}, "é€\\"").\n' for i in range(300))
        done = self.slg("program", "publish", "big", self.save("big.pl", text), "-c", address)
        self.assertEqual(done.stdout, "big is at version 1\n")
        goal = 'aggregate_all(count, n(_, "é€\\""), N)'
        self.assertEqual(self.slg("query", "-p", "big", "-g", goal, "-c", address).stdout, "N = 300.\n")

    def test_mistakes_are_named(self):
        good, bad = self.save("good.pl", "p(1)."), self.save("bad.pl", "p(1).\nq(.\n")
        self.slg("program", "publish", "p", good, "--if-version", "0")
        for status, message, *words in [
                (2, "bad.pl:2:", "program", "update", "p", bad),
                (2, "needs files or facts", "program", "publish", good),
                (2, "belong to", "program", "publish", "p", good, "--add", "q"),
                (2, "must be followed by", "program"),
                (3, "is 1, and not 0", "program", "publish", "p", good, "--if-version", "0"),
                (3, 'no program "q"', "program", "drop", "q"),
                (3, "no version 2", "query", "-p", "p", "--at", "2", "-g", "true"),
                (2, "goes with", "query", "--at", "2", "-g", "true"),
                (2, "either", "job", "submit", "-p", "p", good, "-g", "true"),
                (2, "belong to", "job", "wait", "done", "--timeout", "1"),
                (2, "needs the jobs", "job", "cancel"),
                (3, "no such job", "job", "wait", "nothing"),
                (2, "rows.csv:1:", "job", "submit", "-g", "p(X)", "--each", self.save("rows.csv", "1\n2\n"))]:
            with self.subTest(words):
                self.assertIn(message, self.slg(*words, status=status).stderr)
        self.assertEqual(self.slg("job", "list", "--json").stdout, "")


class JobCommandTest(ClientTest):
    def test_a_sweep_goes_on_past_a_failure_and_its_key_finds_the_same_jobs(self):
        sweep = ("job", "submit", "-g", "Y is 6 // X", "--each", self.save("x.csv", "X\r\n2\r\n0\r\n-3\r\n"),
                 "--key", "k")
        done = self.slg(*sweep, "--wait", status=3)
        self.assertEqual(done.stdout, "Y,X\n3,2\n-2,-3\n")
        self.assertRegex(done.stderr,
                         r"job \w+ failed: .*zero(.|\n)*2 answers from 3 jobs, of which 1 failed")
        first = self.slg(*sweep).stdout.split()
        self.save("x.csv", "X\n1\n-3\n")
        second = self.slg(*sweep).stdout.split()
        self.assertEqual([job in first for job in second], [False, True])
        self.slg("job", "drop", "done", "failed")
        self.assertEqual(json.loads(self.slg("job", "list", "--json").stdout)["job"], second[0])

    def test_answers_can_be_had_in_a_format_other_than_the_submitted_one(self):
        goal = "member(X, [f('A b', [1|T], \"s\"), -1, '-1']), T = []"
        shown = {"": "X = f('A b',[1],\"s\"), T = [] ;\nX = -1, T = [] ;\n",
                 "--csv": 'X,T\n"f(\'A b\',[1],""s"")",[]\n-1,[]\n"\'-1",[]\n'}
        for submitted in [], ["--csv"], ["--json"]:
            job = self.slg("job", "submit", "-g", goal, *submitted).stdout
            job = json.loads(job)["job"] if submitted == ["--json"] else job
            for flag, text in shown.items():
                printed = self.slg("job", "wait", "-", *flag.split(), input=job).stdout
                self.assertIn(text.replace(" ", ""), printed.replace(" ", ""), (submitted, flag))
        self.slg("job", "submit", "-g", "Other = 1", "--wait")
        self.assertIn("other variables", self.slg("job", "wait", "done", "--csv", status=2).stderr)
        self.assertEqual(self.slg("job", "submit", "-g", "fail", "--wait", status=1).stdout, "false.\n")

    def test_a_terminal_shows_progress_and_ctrl_c_leaves_the_job_for_later(self):
        job = self.slg("job", "submit", "-g", SPIN).stdout.strip()
        terminal = self.terminal("job", "wait", job)
        terminal.expect("job 1 of 1 is running")
        terminal.press("\x03")
        wait_until(lambda: job in self.slg("job", "list", "queued").stdout)
        self.slg("job", "cancel", job)
        self.assertIn("was cancelled", self.slg("job", "wait", job, status=3).stderr)

    def test_waiting_outlasts_a_restart_of_the_daemon(self):
        place = {"listen": [f"unix:{self.folder}/socket"], "db": self.folder / "store.db"}
        daemon = self.start("--job-workers", 0, **place)
        command = [SLG, "job", "submit", "-g", "X = 1", "--wait", "-q", "-c", place["listen"][0]]
        with subprocess.Popen(command, env=self.environment, stdout=subprocess.PIPE, text=True) as waiting:
            client = daemon.connect()
            wait_until(lambda: client.call("job.list")["jobs"])
            daemon.stop()
            self.start(**place)
            self.assertEqual(waiting.communicate(timeout=PATIENCE)[0], "X = 1.\n")


class PythonTest(ClientTest):
    def test_programs(self):
        address = self.start("--max-message-bytes", 2000, listen=["tcp://127.0.0.1:0"]).addresses()[0]
        client = self.enterContext(slgd.connect(address))
        first = client.publish("map", ":- dynamic edge/2.\n" + PATHS + "f(Single).")
        self.assertEqual((first.version, len(first.warnings)), (1, 1))
        edges = [slgd.Compound("edge", "é", i) for i in range(500)]
        self.assertEqual(client.update("map", add=edges, if_version=1), slgd.Publication(2, 500, 0, []))
        with self.assertRaises(slgd.VersionConflict):
            client.update("map", remove=edges, if_version=1)
        with client.session({"own.pl": "edge(a, own)."}, program="map",
                            version=1) as old, client.session(program="map") as new:
            self.assertEqual([(each.version, len(list(each.query("path(_, X)")))) for each in (old, new)],
                             [(1, 1), (2, 500)])
            self.assertEqual(client.programs()[0]["sessions"], 2)
        client.drop_program("map")
        with self.assertRaises(slgd.NotFound):
            client.session(program="map")

    def test_jobs(self):
        place = {"db": self.folder / "store.db", "daemon": SLGD}
        with slgd.connect(**place) as client:
            many = client.submit("between(1, 5000, N), X is N * Step", {"Step": Fraction(1, 2)})
            failing = client.submit("p(X) ; throw(oops)", sources="p(1).", key="k")
            self.assertEqual((many.wait(0.05), many.state()), (False, "queued"))
            self.assertEqual([each.get("key") for each in client.jobs("queued")], [None, "k"])
        with slgd.connect(**place, job_workers=1) as client:
            self.assertEqual([answer["X"] * 2 for answer in client.job(many.id).answers()],
                             list(range(1, 5001)))
            answers = client.job(failing.id).answers()
            self.assertEqual(next(answers)["X"], 1)
            with self.assertRaises(slgd.PrologError) as caught:
                next(answers)
            self.assertEqual(caught.exception.term, "oops")
            endless = client.submit(SPIN)
            endless.cancel()
            self.assertRaises(slgd.Cancelled, list, endless.answers())
            endless.drop()
            self.assertRaises(slgd.NotFound, endless.state)
