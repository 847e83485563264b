"""The store on SQLite: the common cases, and what can go wrong with a file."""
import contextlib
import os
import resource
import shutil
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

from lasting_cases import LastingCases
from store_cases import GRAPH, NOISE, StoreCases, ask, slg, store, work
from support import PATIENCE, ROOT, SANITIZED, SLG, SystemTest, wait_until


class SqliteStore(StoreCases, LastingCases, SystemTest):
    def setUp(self):
        super().setUp()
        (self.folder / "store").mkdir()
        self.db = self.folder / "store" / "odd ?name%20#.db"

    def connect(self):
        return contextlib.closing(sqlite3.connect(self.db, PATIENCE, isolation_level=None))

    def sql(self, text):
        with self.connect() as connection:
            rows = [connection.execute(statement).fetchall() for statement in text.split(";")][-1]
        return str(rows[0][0]) if rows else ""

    @contextlib.contextmanager
    def locked(self):
        with self.connect() as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield

    def files(self):
        return {path.name: path.read_bytes() for path in self.db.parent.iterdir()}

    def check_untouched(self, reason):
        before = self.files()
        self.assertIn(reason, self.refusal(self.db))
        self.assertIn(reason, slg("store", "drop", "--db", self.db, status=2).stderr)
        self.assertEqual(self.files(), before)

    def test_a_file_that_is_not_ours_is_left_untouched(self):
        for text in "x", "a letter\n" * 1000:
            self.db.write_text(text)
            self.check_untouched("not a store")
        self.db.unlink()
        with self.connect() as connection:
            connection.executescript("PRAGMA journal_mode = WAL; CREATE TABLE slgd_store (format)")
            for suffix in "", "-wal":
                shutil.copy(f"{self.db}{suffix}", self.folder / f"unrecovered{suffix}")
        for suffix in "", "-wal":
            shutil.copy(self.folder / f"unrecovered{suffix}", f"{self.db}{suffix}")
        self.check_untouched("not a store")
        self.assertIn("not a store", self.refusal(self.folder))
        self.assertIn("postgresql://", self.refusal("mysql://elsewhere"))

    def test_a_file_of_a_newer_format_is_left_untouched(self):
        self.daemon().stop()
        self.sql("PRAGMA user_version = 2")
        self.check_untouched("newer")

    def test_a_read_only_store_is_read(self):
        source = self.file("graph.pl", GRAPH)
        slg("query", source, "-g", "path(a, _)", "--db", self.db)
        for path in *self.db.parent.iterdir(), self.db.parent:
            path.chmod(0o555)
        before = self.files()
        unprivileged = ["setpriv", "--bounding-set", "-dac_override"] if os.geteuid() == 0 else []
        query = [SLG, "query", source, "-g", "path(a, _), path(c, b)", "--db", self.db]
        done = subprocess.run([*unprivileged, *query], capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stderr, r"(?s)read-only.*\b1 reused")
        self.assertEqual(self.files(), before)

    def test_a_full_disk_costs_only_the_storing(self):
        daemon = self.daemon()
        ask(daemon.client, GRAPH, "path(a, _)")
        unlimited = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (250000, unlimited[1]))
        page = ask(daemon.client, NOISE, "noise(1, 40000, _)")
        self.assertEqual((len(page["answers"]), work(page)), (1000, (1, 0, 0)))
        self.assertIn("cannot be written", page["warnings"][0])
        self.assertEqual(work(ask(daemon.client, GRAPH, "path(a, _)")), (0, 1, 0))
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, unlimited)
        self.assertEqual(work(ask(daemon.client, NOISE, "noise(1, 40000, _)")), (1, 0, 1))
        self.assertEqual(store("check", "--db", self.db)["tables"], 2)

    def test_a_store_may_come_and_go_under_a_daemon(self):
        self.db.parent.rmdir()
        daemon = self.daemon()
        client = daemon.client
        for _ in range(3):
            self.assertEqual(ask(client, GRAPH, "path(a, _)")["warnings"],
                             ["the store cannot be read: it is missing, or may not be opened"])
        (logged,) = daemon.log().splitlines()
        self.assertRegex(logged, "odd.*No such file")
        for _ in range(2):
            self.db.parent.mkdir()
            self.assertEqual(work(ask(client, GRAPH, "path(a, _)")), (1, 0, 1))
            self.assertEqual(store("check", "--db", self.db)["tables"], 1)
            shutil.rmtree(self.db.parent)

    def noises(self, daemon, keys, **options):
        """Asks for each table in a request of its own, and gives how many were reused."""
        session = daemon.client.open(NOISE, **options)
        reused = sum(work(daemon.client.run(session, f"noise({key}, 50, _)"))[1] for key in keys)
        daemon.client.call("session.close", session=session)
        return reused

    def backup(self):
        daemon = self.start(db=self.folder / "backup.db")
        self.noises(daemon, range(100, 130))
        daemon.stop()
        return self.folder / "backup.db"

    def check_whole(self, keys):
        self.assertEqual(self.noises(self.daemon(), keys), len(keys))
        self.assertEqual(self.sql("PRAGMA integrity_check"), "ok")
        self.check_books()

    def killed_with_a_wal(self):
        daemon = self.daemon()
        self.noises(daemon, range(20))
        daemon.process.kill()
        daemon.process.wait()

    def test_a_removed_file_is_made_anew_for_every_daemon(self):
        daemons = self.daemon(), self.daemon()
        for first, suffixes in enumerate([[""], ["", "-lock"], ["", "-lock", "-shm", "-wal"]]):
            for daemon in daemons:
                self.noises(daemon, range(10))
            for suffix in suffixes:
                os.unlink(f"{self.db}{suffix}")
            self.assertEqual([self.noises(daemon, range(first, 5)) for daemon in daemons], [0, 5 - first])
        self.check_whole(range(2, 5))

    def test_a_backup_that_is_moved_or_copied_over_a_store_in_use_is_whole(self):
        for restore in os.rename, shutil.copyfile:
            with self.subTest(restore):
                backup, daemons = self.backup(), (self.daemon(), self.daemon())
                for daemon in daemons:
                    self.noises(daemon, range(20))
                restore(backup, self.db)
                for daemon in daemons:
                    wait_until(lambda: self.noises(daemon, [100], persist="read"))
                self.assertEqual([self.noises(daemon, [1]) for daemon in daemons], [0, 1])
                self.check_whole([1, *range(100, 130)])

    def test_a_daemon_that_stops_leaves_no_wal_beside_a_restored_backup(self):
        backup, daemon = self.backup(), self.daemon()
        self.noises(daemon, range(20))
        backup.rename(self.db)
        daemon.stop()
        self.assertEqual(self.sql("SELECT count(*) FROM slgd_segments"), "30")

    def test_a_backup_that_is_restored_after_a_crash_is_whole(self):
        for restore in os.rename, shutil.copyfile:
            with self.subTest(restore):
                backup = self.backup()
                self.killed_with_a_wal()
                restore(backup, self.db)
                self.assertEqual(store("check", "--db", self.db)["tables"], 30)
                self.assertEqual(self.sql("PRAGMA integrity_check"), "ok")

    def test_a_copy_of_the_folder_keeps_its_wal(self):
        self.killed_with_a_wal()
        self.db = shutil.copytree(self.db.parent, self.folder / "copied") / self.db.name
        self.check_whole(range(20))

    def test_daemons_under_load_outlive_removal_and_replacement(self):
        backup, daemons = self.backup(), (self.daemon(), self.daemon())
        with ThreadPoolExecutor() as pool:
            keys = range(1000, 1050 if SANITIZED else 1300)
            loads = [pool.submit(self.noises, daemon, keys) for daemon in daemons]
            while not all(load.done() for load in loads):
                self.db.unlink(missing_ok=True)
                time.sleep(0.02)
                shutil.copy(backup, self.folder / "next.db").rename(self.db)
                time.sleep(0.02)
        for load in loads:
            load.result()
        self.assertEqual([self.noises(daemon, [1]) for daemon in daemons], [0, 1])
        self.check_whole(range(100, 130))

    def test_a_file_that_is_scrambled_costs_only_the_reuse(self):
        daemon = self.daemon()
        wanted = ask(daemon.client, NOISE, "noise(1, 9000, R)")["answers"]
        daemon.stop()
        content = self.db.read_bytes()
        self.db.write_bytes(content[:20000] + content[20000:][::-1])
        page = ask(self.daemon().client, NOISE, "noise(1, 9000, R)")
        self.assertEqual(page["answers"], wanted)
        self.assertIn("corrupt", page["warnings"][0])

    def test_a_store_in_memory_is_shared_by_the_sessions_of_its_daemon(self):
        client = self.start(db=":memory:").client
        self.assertEqual([work(ask(client, GRAPH, "path(a, _)")) for _ in range(2)], [(1, 0, 1), (0, 1, 0)])

    def test_the_default_store_is_in_the_cache_folder(self):
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache")}
        environment.pop("SLG_CONNECT", None)
        subprocess.run([SLG, "query", self.file("graph.pl", GRAPH), "-g", "path(a, _)"], env=environment,
                       check=True, capture_output=True, timeout=PATIENCE)
        self.assertEqual(store("check", "--db", self.folder / "cache/slgd/tables.db")["tables"], 1)

    def test_format_1_is_read(self):
        shutil.copy(ROOT / "tests/store/format-1.db", self.db)
        self.assertEqual(store("check", "--db", self.db)["tables"], 5)
        self.assertEqual(work(ask(self.daemon().client, GRAPH, "path(a, _)")), (1, 0, 1))
        self.assertEqual(store("copy", self.folder / "copy.db", "--db", self.db)["tables"], 6)

    def test_the_tables_of_format_1_are_reused(self):
        """Only a new version of the engine's semantics may change a fingerprint."""
        shutil.copy(ROOT / "tests/store/format-1.db", self.db)
        program = (ROOT / "tests/store/format-1.pl").read_text()
        page = ask(self.daemon().client, program, "value(key(a, x, 1), _), reach(a, _), maybe, worded(_)")
        self.assertEqual((len(page["answers"]), work(page)), (22, (0, 4, 0)))

    def test_mistakes_in_usage_are_named(self):
        for words, named in [([], "list, drop"), (["copy"], "copy to"), (["drop", "path"], "NAME/ARITY"),
                             (["list", "--repair"], "--repair"), (["drop", "a/1", "b/1"], "one predicate")]:
            self.assertIn(named, slg("store", *words, "--db", self.db, status=2).stderr)
        self.assertIn("No such file", slg("store", "list", "--db", self.db, status=3).stderr)
        self.assertEqual(self.files(), {})
