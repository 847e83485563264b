"""Flags, logs, signals, and the life and death of workers."""
import json
import os
import signal
import subprocess
import unittest
from pathlib import Path

from support import PATHS, PATIENCE, SANITIZED, SLGD, SPIN, SystemTest, children, is_running, wait_until


class OptionsTest(SystemTest):
    def test_a_flag_overrides_the_config_file(self):
        config = self.file("config", "# limits\nmax-batch = 5\nmax-sessions=6\n log-format = json \n"
                                     f"listen = unix:{self.folder}/unused\n")
        daemon = self.start("--max-batch=7", "--config", config, listen=[f'unix:{self.folder}/used'])
        limits = daemon.connect().call("server.info")["limits"]
        self.assertEqual((limits["batch"], limits["sessions"], limits["message_bytes"]), (7, 6, 64 << 20))
        daemon.stop()
        self.assertEqual([json.loads(line)["message"] for line in daemon.log().splitlines()],
                         [f"listening on unix:{self.folder}/used", "draining", "stopped"])

    def test_bad_settings_are_named(self):
        for flags, words in [
            (["--lisen", "x"], "no flag --lisen"), (["--db"], "--db needs a value"),
            (["--max-batch", "0"], "from 1 to"), (["--max-batch", "1K"], "--max-batch takes"),
            (["--max-page-bytes", "99999999999999999999G"], "--max-page-bytes takes"),
            (["--log-level", "loud"], "one of"), (["--listen", "unix:x"], "--stdio"),
            (["--tls-key", "k"], "together"),
            (["--config", self.file("a", "\nmax-batch = many\n")], "a:2: max-batch takes"),
            (["--config", self.file("b", "colour = red\n")], "b:1: there is no setting colour"),
        ]:
            done = subprocess.run([SLGD, "--stdio", "--db", ":memory:", *flags], stdin=subprocess.DEVNULL,
                                  capture_output=True, text=True, timeout=PATIENCE)
            self.assertEqual(done.returncode, 2, flags)
            self.assertIn(words, done.stderr)


class StoppingTest(SystemTest):
    def test_sigterm_drains_and_commits_and_a_second_cancels(self):
        db = self.folder / "tables.db"
        daemon = self.start("--drain-ms", 600000, listen=["tcp://127.0.0.1:0"], db=db)
        client, idle = daemon.connect(), daemon.connect()
        program = PATHS + "edge(a, b)."
        session, other = client.open(program), client.open()
        first = client.send("query.run", session=session, goal=SPIN, timeout_ms=300)
        queued = client.send("query.run", session=session, goal="path(a, _)")
        endless = client.send("query.run", session=other, goal=SPIN)
        client.call("server.info")
        worker = daemon.workers()[0]
        daemon.process.terminate()
        self.assertRaises(EOFError, idle.read)
        self.assertRaises(ConnectionRefusedError, daemon.connect)
        self.refused(1009, client.run, session, "true")
        os.kill(worker, signal.SIGTERM)
        self.refused(1003, client.wait, first)
        self.assertEqual(client.wait(queued)["stats"]["tables_stored"], 1)
        daemon.process.terminate()
        self.refused(1004, client.wait, endless)
        self.assertEqual(daemon.process.wait(PATIENCE), 0)
        again = self.start(db=db).client
        self.assertEqual(again.run(again.open(program), "path(a, _)")["stats"]["tables_reused"], 1)


class WorkerTest(SystemTest):
    def test_a_death_costs_only_its_session(self):
        daemon = self.start()
        client = daemon.client
        busy, idle, stuck, spared = (client.open() for _ in range(4))
        workers = daemon.workers()
        sent = [client.send("query.run", session=busy, goal=SPIN) for _ in range(2)]
        client.call("server.info")
        for worker in workers[:2]:
            os.kill(worker, signal.SIGKILL)
        for id in sent:
            self.assertIn("signal 9", self.refused(1007, client.wait, id).data["why"])
        wait_until(lambda: len(client.call("session.list")["sessions"]) == 2)
        self.refused(1007, client.run, idle, "true")
        os.kill(workers[2], signal.SIGSTOP)
        self.assertIn("killed", self.refused(1007, client.run, stuck, "true", timeout_ms=1).message)
        for session in (busy, idle, stuck):
            self.refused(1006, client.run, session, "true")
        self.assertEqual(client.values(spared, "R = alive"), ["alive"])

    def test_the_template_is_replaced_and_workers_die_with_the_daemon(self):
        daemon = self.start()
        client = daemon.client
        lost = client.send("query.run", session=client.open(), goal=SPIN)
        client.call("server.info")
        (template,) = children(daemon.process.pid)
        os.kill(template, signal.SIGKILL)
        self.refused(1007, client.wait, lost)
        wait_until(lambda: "template ended" in daemon.log())
        client.send("query.run", session=client.open(), goal=SPIN)
        client.call("server.info")
        processes = children(daemon.process.pid) + daemon.workers()
        daemon.process.kill()
        daemon.process.wait()
        wait_until(lambda: not any(map(is_running, processes)))

    @unittest.skipIf(SANITIZED, "a sanitizer needs more than the sandbox allows")
    def test_a_worker_is_confined_and_inherits_nothing(self):
        daemon = self.start("--tokens", self.file("tokens", "secret red\n"), listen=["tcp://127.0.0.1:0"])
        client = daemon.connect(token="secret")
        session = client.open()
        for goal in ("open(f, write, _)", "shell(true)", "halt", "halt(1)"):
            ball = self.refused(1002, client.run, session, goal).data["term"]
            self.assertEqual(ball["args"][0]["functor"], "permission_error", goal)
        worker = Path(f"/proc/{daemon.workers()[0]}")
        self.assertEqual([entry.name for entry in (worker / "fd").iterdir()], ["3"])
        self.assertRegex((worker / "status").read_text(), r"NoNewPrivs:\t1\nSeccomp:\t2\n")
        self.assertNotRegex((worker / "environ").read_bytes() + (worker / "cmdline").read_bytes(),
                            b"HOME=|tokens")
