"""The store on PostgreSQL: the common cases, and what can go wrong with a server."""
import contextlib
import os
import socket
import subprocess
import time
from unittest import mock

from lasting_cases import LastingCases
from postgres_server import Server
from store_cases import GRAPH, StoreCases, ask, slg, store, work
from support import PATIENCE, SANITIZED, SystemTest


class PostgresStore(StoreCases, LastingCases, SystemTest):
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
        return self.server.sql(text, self.db)

    @contextlib.contextmanager
    def locked(self, locking="SELECT format FROM slgd_store FOR UPDATE"):
        pipe = subprocess.PIPE
        with subprocess.Popen(self.server.psql(uri=self.db), stdin=pipe, stdout=pipe, text=True) as psql:
            print(f"BEGIN; {locking};", file=psql.stdin, flush=True)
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
            refusal = self.refused(-32603, daemon.client.call, "store.list")
            for _ in range(3):
                ask(daemon.client, GRAPH, "path(a, _)")
        finally:
            self.server.start()
        self.assertEqual((len(page["answers"]), work(page)), (3, (1, 0, 0)))
        self.assertEqual({*page["warnings"], refusal.message},
                         {"the store cannot be read: it is out of reach"})
        (logged,) = daemon.log().splitlines()
        self.assertIn("PostgreSQL: no server has that socket", logged)
        self.assertNotIn("secret", self.refusal(self.server.uri("tester:secret%zz")))
        self.assertEqual(work(ask(daemon.client, GRAPH, "path(a, _)")), (1, 0, 1))

    def test_each_outage_is_logged_once(self):
        daemon = self.daemon()
        self.server.stop()
        try:
            for _ in range(3):
                ask(daemon.client, GRAPH, "path(a, _)")
        finally:
            self.server.start()
        self.assertEqual(work(ask(daemon.client, GRAPH, "path(a, _)")), (1, 0, 1))
        self.assertEqual(len(daemon.log().splitlines()), 1, daemon.log())
        self.sql("ALTER TABLE slgd_calls RENAME TO elsewhere")
        pages = [ask(daemon.client, GRAPH, "path(c, _)") for _ in range(3)]
        self.sql("ALTER TABLE elsewhere RENAME TO slgd_calls")
        self.assertNotIn("slgd_calls", str(pages))
        _, second = daemon.log().splitlines()
        self.assertIn("slgd_calls", second)

    def test_no_piece_of_a_password_is_repeated(self):
        """Unescaped, a piece becomes the port or the database. The host stays our socket's folder."""
        host, source = f"?host={self.server.folder}", self.file("graph.pl", GRAPH)
        for uri in [f"postgresql://tester:Hunter22/Sesame@/postgres{host}",
                    f"postgresql://tester:Hunter22@x/Sesame@/postgres{host}",
                    f"postgresql://tester:Hunter22@x:Sesame@/postgres{host}"]:
            with self.subTest(uri):
                daemon = self.start(db=uri)
                said = [ask(daemon.client, GRAPH, "path(a, _)"), daemon.log(),
                        slg("store", "list", "--db", uri, status=3).stderr,
                        slg("query", source, "-g", "path(a, _)", "--db", uri).stderr]
                self.assertNotRegex(str(said), "Hunter|Sesame")
                self.assertEqual(["write / as %2F" in str(each) for each in said], [False, True, True, True])
        for mistaken in "postgresql:/tester:Hunter22@/postgres", "dbname=none/such password=Hunter22":
            self.assertNotIn("Hunter", self.refusal(mistaken))

    def test_the_time_to_connect_is_that_of_the_uri_or_else_the_environment(self):
        with socket.socket(socket.AF_UNIX) as silent:
            silent.bind(str(self.folder / ".s.PGSQL.5432"))
            silent.listen()
            uri = f"postgresql://tester@/postgres?host={self.folder}&port=5432"
            with mock.patch.dict(os.environ, PGCONNECT_TIMEOUT="4"):
                start = time.monotonic()
                self.assertIn("time to connect ran out", slg("store", "list", "--db", uri, status=3).stderr)
                self.assertGreater(time.monotonic() - start, 2.9)
            with mock.patch.dict(os.environ, PGCONNECT_TIMEOUT=str(10 * PATIENCE)):
                slg("store", "list", "--db", uri + "&connect_timeout=2", status=3)

    def use_new_database(self, name, options=""):
        self.db = self.server.uri()
        self.sql(f"CREATE DATABASE {name} TEMPLATE template0 {options}")
        self.db = self.server.uri(database=name)

    def test_any_name_is_stored_whatever_the_encoding_of_the_database(self):
        names = ["é", "'日本 \\\\x01'", "plain"]
        program = "".join(f":- table {name}/0.\n{name}.\n" for name in names)
        wanted = None
        for encoding in "UTF8", "LATIN1", "EUC_KR", "SQL_ASCII":
            with self.subTest(encoding):
                self.use_new_database(encoding.lower(), f"ENCODING '{encoding}'")
                client = self.daemon().client
                done = [work(ask(client, program, ", ".join(names))) for _ in range(2)]
                self.assertEqual(done, [(3, 0, 3), (0, 3, 0)])
                listed = sorted(row["predicate"] for row in client.call("store.list")["predicates"])
                self.assertEqual(listed, wanted := wanted or listed)
                for predicate in listed:
                    self.assertEqual(store("check", predicate, "--db", self.db)["tables"], 1)
                    self.assertEqual(client.call("store.drop", predicate=predicate)["tables"], 1)

    def test_behind_a_pooler_every_write_is_synced_and_no_setting_is_left_behind(self):
        settings = ("concat_ws(' ', current_setting('synchronous_commit'), current_setting('lock_timeout'),"
                    " current_setting('idle_in_transaction_session_timeout'))")
        self.use_new_database("pooled")
        self.sql("ALTER DATABASE pooled SET synchronous_commit = off")
        with self.server.pooler("pooled") as self.db:
            daemons = self.daemon(), self.daemon()
            self.sql(f"ALTER TABLE slgd_segments ADD settings TEXT DEFAULT {settings}")
            with self.locked("SELECT 1"):
                self.sql("SELECT 'the pool now has both its sessions'")
            for number in range(12):
                program = GRAPH + f"edge(b, {number})."
                done = [work(ask(daemon.client, program, "path(a, _)")) for daemon in daemons]
                self.assertEqual(done, [(1, 0, 1), (0, 1, 0)])
            self.assertEqual(self.sql("SELECT DISTINCT settings FROM slgd_segments"), "on 3s 1min")
            self.assertEqual({self.sql(f"SELECT {settings}") for _ in range(4)}, {"off 0 0"})
            self.assertEqual([daemon.log() for daemon in daemons], ["", ""])

    def test_a_read_does_not_queue_for_a_lock_for_ever(self):
        client = self.daemon().client
        with self.locked("LOCK slgd_segments; SELECT 1"):
            self.assertIn("locked", self.refused(-32603, client.call, "store.list").message)
        self.assertEqual(client.call("store.list")["predicates"], [])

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
    loader.testNamePatterns = ["*restart*", "*server_is_down", "*locked*", "*list_and_drop",
                               "*encoding*", "*password*"]
    return loader.loadTestsFromTestCase(PostgresStore)
