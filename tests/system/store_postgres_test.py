"""The store on PostgreSQL: the common cases, and what can go wrong with a server.

The server is a throwaway one, on a socket in a temporary folder and on no port.
"""
import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from store_cases import GRAPH, StoreCases, ask, work
from support import PATIENCE, SANITIZED, SystemTest, wait_until


class Server:
    def __init__(self):
        found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        if not found:
            raise FileNotFoundError("PostgreSQL is not installed; scripts/test installs it")
        self.programs = found[-1].parent
        self.folder = Path(tempfile.mkdtemp(prefix="slgd-postgres-"))
        self.owner = {"cwd": self.folder, "env": {"LC_ALL": "C"}}
        if os.geteuid() == 0:
            shutil.chown(self.folder, "postgres", "postgres")
            self.owner.update(user="postgres", group="postgres", extra_groups=[])
        subprocess.run([self.programs / "initdb", "-D", "data", "-U", "tester", "-A", "trust", "-E", "UTF8",
                        "--no-sync"], check=True, capture_output=True, **self.owner)
        self.start()

    def uri(self, user="tester"):
        return f"postgresql://{user}@/postgres?host={self.folder}&port=5432"

    def psql(self, *words):
        return [self.programs / "psql", "-XAtq", "-v", "ON_ERROR_STOP=1", self.uri(), *words]

    def start(self):
        self.process = subprocess.Popen([self.programs / "postgres", "-D", "data", "-k", self.folder,
                                         "-h", "", "-F", "-p", "5432", "-c", "shared_buffers=16MB"],
                                        stderr=subprocess.DEVNULL, **self.owner)
        wait_until(lambda: subprocess.run(self.psql("-c", ""), capture_output=True).returncode == 0)

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(PATIENCE)

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder)


class PostgresStore(StoreCases, SystemTest):
    @classmethod
    def setUpClass(cls):
        cls.server = Server()
        cls.addClassCleanup(cls.server.remove)

    def setUp(self):
        super().setUp()
        self.db = self.server.uri()
        self.sql("SET client_min_messages = error;"
                 "DROP TABLE IF EXISTS slgd_store, slgd_segments, slgd_blocks, slgd_calls")

    def sql(self, text):
        return subprocess.check_output(self.server.psql("-c", text), text=True).strip()

    @contextlib.contextmanager
    def locked(self):
        pipe = subprocess.PIPE
        with subprocess.Popen(self.server.psql(), stdin=pipe, stdout=pipe, text=True) as psql:
            print("BEGIN; SELECT format FROM slgd_store FOR UPDATE;", file=psql.stdin, flush=True)
            psql.stdout.readline()
            yield

    def test_a_restart_of_the_server_goes_unnoticed(self):
        client = self.daemon().client
        ask(client, GRAPH, "path(a, _)")
        self.server.stop()
        self.server.start()
        page = ask(client, GRAPH, "path(a, _), path(c, _)")
        self.assertEqual((work(page), page.get("warnings")), ((1, 1, 1), None))

    def test_queries_are_answered_while_the_server_is_down(self):
        self.server.stop()
        try:
            daemon = self.start(db=self.server.uri("tester:secret"))
            page = ask(daemon.client, GRAPH, "path(a, _)")
            self.refused(-32603, daemon.client.call, "store.list")
        finally:
            self.server.start()
        self.assertEqual((len(page["answers"]), work(page)), (3, (1, 0, 0)))
        self.assertIn("PostgreSQL", page["warnings"][0])
        self.assertNotIn("secret", daemon.log() + page["warnings"][0])
        self.assertNotIn("secret", self.refusal(self.server.uri("tester:secret%zz")))
        self.assertEqual(work(ask(daemon.client, GRAPH, "path(a, _)")), (1, 0, 1))

    def test_a_read_only_database_is_read(self):
        ask(self.daemon().client, GRAPH, "path(a, _)")
        client = self.start(db=self.db + "&options=-c%20default_transaction_read_only%3Don").client
        page = ask(client, GRAPH, "path(a, _), path(c, _)")
        self.assertEqual(work(page), (1, 1, 0))
        self.assertIn("read-only", page["warnings"][0])


def load_tests(loader, tests, _):
    """The sanitizers have seen the rest on SQLite; these are the cases that go through all of this driver."""
    if not SANITIZED:
        return tests
    loader.testNamePatterns = ["*restart*", "*server_is_down", "*locked*", "*list_and_drop"]
    return loader.loadTestsFromTestCase(PostgresStore)
