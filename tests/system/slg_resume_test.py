"""slg says that it has saved a query's work, and that it has resumed it."""
import signal
import subprocess

from client_support import ClientTest
from support import PATIENCE, SLG, wait_until

ENDLESS = """:- table count/1.
count(0).
count(Y) :- count(X), \\+ ( between(1, 300, I), I < 0 ), Y is X + 1.
"""
COUNTER = """system:counter
event:step
int:1:0:2000000000:0:n
process:P
clock:1:x
location:P:here{initial: : invariant:x<=2}
edge:P:here:here:step{provided:x>=1 : do:n=n+1;x=0}
"""


class ResumeTest(ClientTest):
    def setUp(self):
        super().setUp()
        self.db = self.folder / "kept.db"

    def test_after_ctrl_c(self):
        self.save("count.pl", ENDLESS)
        daemon = self.start(listen=["tcp://127.0.0.1:0"], db=self.db)
        words = [SLG, "query", "count.pl", "-g", "count(_)", "--connect", daemon.addresses()[0]]
        watcher = daemon.connect()
        for wanted in "saved a checkpoint of the unfinished work", "resumed 1 table from a checkpoint":
            with subprocess.Popen(words, cwd=self.folder, env=self.environment, stderr=subprocess.PIPE,
                                  text=True) as process:
                wait_until(lambda: any(row["state"] == "running" and row["age_ms"] > 700
                                       for row in watcher.call("session.list")["sessions"]))
                process.send_signal(signal.SIGINT)
                self.assertIn(wanted, process.communicate(timeout=PATIENCE)[1])

    def test_a_check_that_meets_its_time_limit(self):
        self.save("counter.tck", COUNTER)

        def is_said(wanted):
            done = self.slg("check", "counter.tck", "--db", self.db, "--timeout", "1", status=3)
            return wanted in done.stderr
        wait_until(lambda: is_said("saved a checkpoint"))
        wait_until(lambda: is_said("resumed 1 table from a checkpoint"))
