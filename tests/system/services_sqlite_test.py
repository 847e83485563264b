"""Published programs and jobs on SQLite: the common cases, and what can happen to a file."""
import contextlib
import shutil
import sqlite3

from job_cases import WORKER, JobCases, finish, results, submit
from program_cases import ProgramCases, edge, publish, update, values
from store_cases import NOISE, store
from support import PATIENCE, ROOT, SystemTest


class SqliteServices(ProgramCases, JobCases, SystemTest):
    def setUp(self):
        super().setUp()
        self.db = self.folder / "store.db"

    def connect(self):
        return contextlib.closing(sqlite3.connect(self.db, PATIENCE, isolation_level=None))

    def sql(self, text):
        with self.connect() as connection:
            rows = connection.execute(text).fetchall()
        return str(rows[0][0]) if rows else ""

    def test_a_store_of_the_first_release_takes_programs_and_jobs_and_keeps_its_tables(self):
        shutil.copy(ROOT / "tests/store/released.db", self.db)
        self.db.chmod(0o600)
        before = store("check", "--db", self.db)
        client = self.daemon(*WORKER).client
        self.assertEqual((client.call("program.list")["programs"], client.call("job.list")["jobs"]), ([], []))
        publish(client, "p(1).")
        self.assertEqual(results(finish(client, submit(client, "p(R)", program="map"))), [1])
        self.assertGreater(before["tables"], 0)
        self.assertEqual(store("check", "--db", self.db), {**before, "programs": 1, "versions": 1, "jobs": 1})

    def test_a_version_of_a_file_that_has_been_replaced_is_not_served(self):
        client = self.daemon().client
        publish(client, "p(old).")
        update(client, add=[edge("a", "old")])
        self.db.unlink()
        other = self.daemon().client
        publish(other, "p(new).")
        for _ in range(2):
            update(other, add=[edge("a", "new")])
        self.assertEqual(values(client, "p(R) ; edge(a, R)"), ["new"] * 3)
        self.assertEqual(values(client, "p(R)", version=1), ["new"])

    def test_nothing_is_acknowledged_while_the_store_is_locked(self):
        client = self.daemon().client
        publish(client)
        with self.connect() as connection:
            connection.execute("BEGIN IMMEDIATE")
            self.assertIn("locked", self.refused(-32603, update, client, add=[edge("a", "b")]).message)
            self.assertIn("locked", self.refused(-32603, submit, client, "true").message)
            self.assertEqual(values(client, "edge(a, R)"), [])
        self.assertEqual((update(client, add=[edge("a", "c")]), values(client, "edge(a, R)")), (2, ["c"]))

    def test_programs_and_jobs_are_never_evicted(self):
        client = self.daemon(*WORKER, "--store-mb", 1).client
        publish(client, "%" + "-" * 2000000 + "\n" + NOISE)
        jobs = [submit(client, f"aggregate_all(count, noise({k}, 40000, _), R)",
                       program="map") for k in range(8)]
        finish(client, jobs[-1])
        self.assertLess(store("check", "--db", self.db)["tables"], 8)
        self.assertEqual(results(finish(client, jobs[0])), values(self.daemon().client, "R = 40000"))
