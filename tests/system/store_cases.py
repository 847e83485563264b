"""What must hold of a store on any back end. store_sqlite_test.py and store_postgres_test.py run it.

STORE_KILLS sets how often the daemon is killed, and STORE_PROGRAMS how many random programs are edited.
"""
import json
import os
import random
import signal
import subprocess
import threading
import unittest

from random_programs import RandomProgram
from support import PATHS, PATIENCE, SANITIZED, SLG, SLGD, SPIN, wait_until

KILLS = int(os.environ.get("STORE_KILLS", 3))
PROGRAMS = int(os.environ.get("STORE_PROGRAMS", 1 if SANITIZED else 3))

GRAPH = PATHS + "edge(c, a). edge(a, c). edge(a, b).\n"
# For each K, a table of Count numbers that hardly compress: about eight bytes each.
NOISE = """:- table noise/3.
noise(K, Count, X) :- between(1, Count, I), A is (I + K * 7919) * 1000000007 mod 1073741789, X is A * A.
"""


def slg(*words, status=0):
    done = subprocess.run([SLG, *map(str, words)], capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == status, done
    return done


def store(*words, status=0):
    return json.loads(slg("store", *words, "--json", status=status).stdout)


def work(page):
    """Tables computed, reused and stored."""
    return tuple(page["stats"]["tables_" + kind] for kind in ("computed", "reused", "stored"))


def ask(client, program, goal, **options):
    """The first page of a new session."""
    session = client.open(program, **options)
    page = client.run(session, goal)
    client.call("session.close", session=session)
    return page


def unstored(client, session):
    return [row.get("unstored") for row in client.call("tables.list", session=session)["predicates"]]


def filler(count):
    """SQL that fills an empty store with old segments of filler/1, as a daemon could not in the time."""
    return f"""
        INSERT INTO slgd_segments
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {count})
            SELECT i, 'default', 'f', i, 'filler/1', 1, 1, 1, 300, i FROM n;
        INSERT INTO slgd_blocks SELECT id, 0, 0, fingerprint FROM slgd_segments;
        INSERT INTO slgd_blocks SELECT id, 1, 0, fingerprint FROM slgd_segments;
        INSERT INTO slgd_calls SELECT id, id * 7919 % 1000003 FROM slgd_segments;
        UPDATE slgd_store SET last_id = {count}, bytes = {count * 300}"""


class StoreCases:
    """For a SystemTest that has an empty store `db`, and the methods sql(text) and locked()."""

    def daemon(self, *flags, **options):
        daemon = self.start(*flags, db=self.db, **options)
        if not daemon.addresses():
            daemon.client.call("server.info")
        return daemon

    def test_one_daemon_reuses_the_work_of_another(self):
        cold, warm = (ask(self.daemon().client, GRAPH, "path(c, R)") for _ in range(2))
        self.assertEqual((work(cold), work(warm)), ((1, 0, 1), (0, 1, 0)))
        self.assertEqual(warm["answers"], cold["answers"])

    def test_a_session_that_has_missed_finds_what_is_committed_later(self):
        early, other = self.daemon().client, self.daemon().client
        session = early.open(GRAPH)
        self.assertEqual(work(early.run(session, "path(a, _)")), (1, 0, 1))
        ask(other, GRAPH, "path(c, _)")
        self.assertEqual(work(early.run(session, "path(c, _)")), (0, 1, 0))

    def test_tables_are_found_among_many_segments(self):
        client = self.daemon().client
        session = client.open(NOISE)
        client.run(session, "forall(between(100, 120, _K), noise(_K, 1, _))")
        for key in range(50):
            client.run(session, f"noise({key}, 1, _)")
        for key, done in (0, (0, 1, 0)), (100, (0, 1, 0)), (120, (0, 1, 0)), (50, (1, 0, 1)):
            self.assertEqual(work(ask(client, NOISE, f"noise({key}, 1, _)")), done, key)
        page = ask(client, NOISE, "forall(between(0, 120, _K), noise(_K, 1, _))")
        self.assertEqual(work(page), (49, 72, 49))

    def test_each_call_of_many_large_segments_is_found_by_a_new_session(self):
        client, other = self.daemon().client, self.daemon().client

        def fill(batches):
            session = other.open(NOISE)
            for batch in batches:
                other.run(session, f"forall(between({batch}00, {batch}19, _K), noise(_K, 1, _))")

        def check(found, missing):
            for key in found + missing:
                page = ask(client, NOISE, f"noise({key}, 1, _)", persist="read")
                self.assertEqual(work(page)[:2], (0, 1) if key in found else (1, 0), key)

        fill(range(1, 41))
        check([100, 105, 219, 4000], [120, 4100])
        fill(range(41, 81))
        check([4100, 4203, 101], [8100])
        page = ask(client, NOISE, "forall(between(100, 999, _K), noise(_K, 1, _))", persist="read")
        self.assertEqual(work(page), (720, 180, 0))
        # The store starts afresh, and its new segments get ids that the first daemon has seen before.
        other.call("store.drop")
        self.sql("UPDATE slgd_store SET last_id = 0")
        fill(range(81, 121))
        check([8100, 8203], [100])

    def test_persistence_can_be_limited_and_the_list_says_why(self):
        client = self.daemon().client
        ask(client, GRAPH, "path(a, _)")
        for persist, done, why in ("off", (2, 0, 0), "does not use"), ("read", (1, 1, 0), "only reads"):
            session = client.open(GRAPH, persist=persist)
            self.assertEqual(work(client.run(session, "path(a, _), path(c, _)")), done)
            self.assertIn(why, unstored(client, session)[0])
        session = client.open(GRAPH + ":- table coin/1.\ncoin(X) :- random(X).")
        self.assertEqual(work(client.run(session, "path(c, _), coin(_)")), (2, 0, 1))
        self.assertEqual([why and "impure" in why for why in unstored(client, session)], [None, True])

    def test_namespaces_share_nothing(self):
        tokens = self.file("tokens", f"{'a' * 32} first\n{'b' * 32} second\n")
        daemon = self.daemon("--tokens", tokens, listen=["tcp://127.0.0.1:0"])
        first, second = daemon.connect(token="a" * 32), daemon.connect(token="b" * 32)
        ask(first, GRAPH, "path(a, _)")
        self.assertEqual(second.call("store.list")["predicates"], [])
        self.assertEqual(work(ask(second, GRAPH, "path(a, _)")), (1, 0, 1))
        self.assertEqual(second.call("store.drop")["tables"], 1)
        self.assertEqual(work(ask(first, GRAPH, "path(a, _)")), (0, 1, 0))
        self.assertEqual(store("list", "--db", self.db, "--namespace", "second")["predicates"], [])

    def test_sessions_that_ask_the_same_at_once_compute_it_once(self):
        client = self.daemon().client
        sessions = [client.open(NOISE) for _ in range(4)]
        asked = [client.send("query.run", session=each, goal="noise(1, 20000, R)") for each in sessions]
        pages = [client.wait(each) for each in asked]
        self.assertEqual(sorted(map(work, pages)), [(0, 1, 0)] * 3 + [(1, 0, 1)])
        self.assertEqual([page["answers"] for page in pages], [pages[0]["answers"]] * 4)

    def check_takeover(self, stop, wanted):
        daemon = self.daemon()
        client, goal = daemon.client, f"path(a, _), (nb_current(stuck, _) -> {SPIN} ; true)"
        holder, *waiters = [client.open(GRAPH) for _ in range(3)]
        client.run(holder, "nb_setval(stuck, yes)")
        client.send("query.run", session=holder, goal=goal, progress=True)
        while client.read()["params"]["tables"] == 0:
            pass
        self.refused(1003, client.run, waiters[0], goal, timeout_ms=30)
        self.assertEqual(work(ask(client, GRAPH + "another_program.", goal, persist="read")), (1, 0, 0))
        asked = [client.send("query.run", session=each, goal=goal) for each in waiters]
        stop(daemon, holder)
        self.assertEqual(sorted(work(client.wait(each)) for each in asked), wanted)

    def test_another_takes_over_from_one_that_is_cancelled(self):
        self.check_takeover(lambda daemon, holder: daemon.client.call("query.cancel", session=holder),
                            [(0, 1, 0), (0, 1, 0)])

    def test_another_takes_over_from_one_that_dies(self):
        self.check_takeover(lambda daemon, _: os.kill(daemon.workers()[0], signal.SIGKILL),
                            [(0, 1, 0), (1, 0, 1)])

    def hold_claim(self, program=GRAPH):
        """Gives a daemon, its session that has computed a table and goes on for ever, and the goal."""
        daemon, goal = self.daemon(), "path(a, _), (nb_current(stuck, _) -> repeat, sleep(0.01), fail ; true)"
        session = daemon.client.open(program)
        daemon.client.run(session, "nb_setval(stuck, yes)")
        daemon.client.send("query.run", session=session, goal=goal, progress=True)
        while daemon.client.read()["params"]["tables"] == 0:
            pass
        return daemon, session, goal

    def test_a_session_waits_for_that_of_another_daemon(self):
        client = self.daemon().client
        holder, session, goal = self.hold_claim()
        self.refused(1003, client.run, client.open(GRAPH), goal, timeout_ms=2500)  # longer than a lease
        asked = client.send("query.run", session=client.open(GRAPH), goal=goal)
        holder.client.call("query.cancel", session=session)
        self.assertEqual(work(client.wait(asked)), (0, 1, 0))

    def test_a_daemon_that_is_stopped_or_killed_holds_up_no_other(self):
        client = self.daemon().client
        for fate in signal.SIGSTOP, signal.SIGKILL:
            program = GRAPH + f"edge(b, {fate.name.lower()})."
            holder, _, goal = self.hold_claim(program)
            holder.process.send_signal(fate)
            try:
                self.assertEqual(work(ask(client, program, goal)), (1, 0, 1))
            finally:
                holder.process.kill()
                holder.process.wait()

    def test_the_same_rules_on_other_data_do_not_wait(self):
        first, second = (GRAPH + "".join(f"edge({name}, {n}). " for n in range(300)) for name in "xy")
        holder, _, goal = self.hold_claim(first)
        self.assertEqual(work(ask(holder.client, second, goal)), (1, 0, 1))

    def test_several_commands_make_and_fill_one_store_at_once(self):
        source = self.file("noise.pl", NOISE)
        query = [SLG, "query", source, "-q", "-n1", "--db", self.db]
        commands = [subprocess.Popen([*query, "-g", f"noise({key}, 3000, _)"],
                                     stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) for key in range(3)]
        self.assertEqual([command.communicate(timeout=PATIENCE)[1] for command in commands], [b""] * 3)
        self.assertEqual(store("check", "--db", self.db)["tables"], 3)

    def test_damage_is_noticed_logged_dropped_and_computed_again(self):
        daemon = self.daemon()
        goal = "noise(1, 17000, R)"
        wanted = ask(daemon.client, NOISE, goal)["answers"]
        for damage in ["UPDATE slgd_blocks SET content = substr(content, 2) WHERE number = 0",
                       "UPDATE slgd_blocks SET content = substr(content, 1, 999) WHERE number = 2",
                       "DELETE FROM slgd_blocks WHERE number = 2",
                       "DELETE FROM slgd_blocks WHERE number = 3",
                       "UPDATE slgd_blocks SET number = 9 WHERE number = 1;"
                       "UPDATE slgd_blocks SET number = 1 WHERE number = 2;"
                       "UPDATE slgd_blocks SET number = 2 WHERE number = 9",
                       "UPDATE slgd_segments SET blocks = 2"]:
            with self.subTest(damage):
                self.sql(damage)
                (found,) = store("check", "--db", self.db, status=1)["damaged"]
                page = ask(daemon.client, NOISE, goal)
                self.assertEqual((page["answers"], work(page)), (wanted, (1, 0, 1)))
                self.assertIn("damaged", page["warnings"][0])
                self.assertIn(f"segment {found['segment']} of the store is damaged", daemon.log())
        self.assertEqual(store("check", "--db", self.db)["segments"], 1)

    def test_check_can_repair_and_copy_passes_over_damage(self):
        client = self.daemon().client
        ask(client, GRAPH, "path(a, _)")
        ask(client, GRAPH, "path(c, _)")
        self.sql("UPDATE slgd_blocks SET checksum = 0 WHERE segment = 1")
        self.assertEqual(store("copy", self.folder / "copy.db", "--db", self.db, status=1)["tables"], 1)
        repair = slg("store", "check", "--repair", "--db", self.db, status=1)
        self.assertIn("dropped 1 damaged segment", repair.stdout)
        self.assertEqual(store("check", "--db", self.db)["tables"], 1)

    def test_the_least_recently_used_are_evicted(self):
        client = self.daemon("--store-mb", 1).client

        def is_reused(key):
            return work(ask(client, NOISE, f"once(noise({key}, 36000, _))"))[1] == 1

        self.assertEqual([is_reused(key) for key in (1, 2, 3, 1, 4)], [False, False, False, True, False])
        self.assertLessEqual(client.call("store.list")["predicates"][0]["bytes"], 1 << 20)
        self.assertEqual([is_reused(key) for key in (1, 3, 4, 2)], [True, True, True, False])
        page = ask(client, NOISE, "once(noise(5, 140000, _))")
        self.assertIn("size limit", page["warnings"][0])
        self.assertEqual((work(page), is_reused(2)), ((1, 0, 0), True))

    def fill(self, count):
        self.daemon().stop()
        self.sql(filler(count))

    def size(self):
        return int(self.sql("SELECT bytes FROM slgd_store"))

    def check_books(self):
        self.assertEqual(self.size(), int(self.sql("SELECT coalesce(sum(bytes), 0) FROM slgd_segments")))
        for table in "slgd_blocks", "slgd_calls":
            self.assertEqual(self.sql(f"SELECT count(DISTINCT segment) FROM {table}"),
                             self.sql("SELECT count(*) FROM slgd_segments"))

    @unittest.skipIf(SANITIZED, "the next test takes the same steps, and fewer")
    def test_a_hundred_thousand_segments_are_evicted_while_another_daemon_writes(self):
        self.fill(105000)
        evictor, other = self.daemon("--store-mb", 1).client, self.daemon().client
        session, sizes, cap = other.open(NOISE), [], 1 << 20
        self.assertEqual(work(ask(evictor, GRAPH, "path(a, _)")), (1, 0, 1))
        while (size := self.size()) > 2 * cap:
            sizes.append(size)
            self.assertLess(len(sizes), 2000, "eviction has stopped")
            self.assertEqual(work(other.run(session, f"noise({len(sizes)}, 1, _)")), (1, 0, 1))
        self.assertGreater(len({size // cap for size in sizes}), 1, "no write came between the steps")
        self.assertEqual(work(ask(evictor, GRAPH, "path(a, _), path(c, _)")), (1, 1, 1))
        wait_until(lambda: self.size() <= cap)
        self.assertGreater(self.size(), cap - 1000)
        self.assertGreater(int(self.sql("SELECT min(id) FROM slgd_segments")), 100000)
        self.check_books()

    def test_even_a_brief_daemon_evicts_towards_a_lowered_cap(self):
        self.fill(6000)
        daemon = self.daemon("--store-mb", 1)
        self.assertEqual(work(ask(daemon.client, GRAPH, "path(a, _)")), (1, 0, 1))
        daemon.stop()
        self.assertLess(self.size(), 6000 * 300 - 1000 * 300)
        self.check_books()

    def test_a_large_table_waits_for_as_many_steps_as_its_room_takes(self):
        self.fill(3400)
        page = ask(self.daemon("--store-mb", 1).client, NOISE, "once(noise(1, 100000, _))")
        self.assertEqual(work(page), (1, 0, 1))
        self.assertLessEqual(self.size(), 1 << 20)
        self.check_books()

    def test_a_drop_of_many_steps_takes_just_what_was_selected(self):
        self.fill(5000)
        self.sql("UPDATE slgd_segments SET predicate = 'rare/1' WHERE id IN (2500, 5000)")
        client = self.daemon().client
        ask(client, GRAPH, "path(a, _)")
        self.assertEqual(store("drop", "rare/1", "--db", self.db)["tables"], 2)
        self.assertEqual(client.call("store.drop", predicate="filler/1")["tables"], 4998)
        self.assertEqual(work(ask(client, GRAPH, "path(a, _)")), (0, 1, 0))
        self.check_books()

    def test_list_and_drop(self):
        daemon = self.daemon(listen=[f"unix:{self.folder}/slgd"])
        client, odd = daemon.connect(), "'é\\'; DROP TABLE slgd_store; --'"
        ask(client, GRAPH + f":- table {odd}/0.\n{odd}.", f"path(a, _), {odd}")
        ask(client, GRAPH + "edge(b, d).", "path(a, _)")
        listed = client.call("store.list")["predicates"]
        counts = {row["predicate"]: (row["versions"], row["tables"], row["answers"]) for row in listed}
        self.assertEqual(counts, {odd + "/0": (1, 1, 1), "path/2": (2, 2, 7)})
        self.assertEqual(store("list", "--db", self.db)["predicates"], listed)
        self.assertRegex(slg("store", "list", "--connect", daemon.addresses()[0]).stdout, r"path/2 +2 +2 +7 ")
        self.assertEqual(store("drop", odd + "/0", "--connect", daemon.addresses()[0])["tables"], 1)
        self.assertIn("dropped 2 tables, 7 answers", slg("store", "drop", "--db", self.db).stdout)
        self.assertEqual(work(ask(client, GRAPH, "path(a, _)")), (1, 0, 1))

    def test_tables_can_be_copied_to_a_file_and_back_while_a_daemon_runs(self):
        client, backup = self.daemon().client, self.folder / "backup.db"
        wanted = ask(client, NOISE, "noise(1, 20000, R)")["answers"]
        for _ in range(2):
            store("copy", backup, "--db", self.db)
        self.assertEqual(store("check", "--db", backup)["tables"], 1)
        client.call("store.drop")
        store("copy", self.db, "--db", backup)
        page = ask(client, NOISE, "noise(1, 20000, R)")
        self.assertEqual((page["answers"], work(page)), (wanted, (0, 1, 0)))

    def test_a_locked_store_is_read_and_a_wait_for_it_can_be_cut_short(self):
        client = self.daemon().client
        ask(client, GRAPH, "path(a, _)")
        session = client.open(GRAPH)
        with self.locked():
            self.assertEqual(work(ask(client, GRAPH, "path(a, _)")), (0, 1, 0))
            hurried = client.run(session, "path(b, _)", timeout_ms=300)
            self.assertEqual(work(hurried), (1, 0, 0))
            page = client.run(session, "path(c, _)")
        self.assertEqual((len(page["answers"]), work(page)), (3, (1, 0, 0)))
        self.assertIn("locked", page["warnings"][0])
        self.assertIn("could not be written", unstored(client, session)[0])
        self.assertEqual(work(ask(client, GRAPH, "path(c, _)")), (1, 0, 1))

    def refusal(self, db):
        done = subprocess.run([SLGD, "--stdio", "--db", db], input="", capture_output=True, text=True,
                              timeout=PATIENCE)
        self.assertNotEqual(done.returncode, 0)
        return done.stderr

    def test_a_newer_format_is_refused_even_by_a_daemon_that_is_running(self):
        client = self.daemon().client
        self.sql("UPDATE slgd_store SET format = 2")
        self.assertIn("newer", self.refusal(self.db))
        self.assertIn("newer", slg("store", "drop", "--db", self.db, status=2).stderr)
        self.assertIn("newer", ask(client, GRAPH, "path(a, _)")["warnings"][0])
        self.assertEqual(self.sql("SELECT count(*) FROM slgd_segments"), "0")

    def test_after_a_kill_what_was_acknowledged_is_there_and_nothing_is_partial(self):
        chance, acknowledged, key = random.Random(1), [], 0
        for _ in range(KILLS):
            daemon = self.daemon()
            session, fresh = daemon.client.open(NOISE), []
            killer = threading.Timer(chance.uniform(0, 0.06), daemon.process.kill)
            try:
                while True:
                    key += 1
                    page = daemon.client.run(session, f"noise({key}, {self.size_of(key)}, _)", limit=1)
                    if not fresh:
                        killer.start()
                    fresh.append((key, page))
            except (EOFError, ConnectionError):
                killer.join()
            daemon.process.wait()
            self.assertEqual({work(page) for _, page in fresh}, {(1, 0, 1)})
            acknowledged += [each for each, _ in fresh]
        report = store("check", "--db", self.db)
        self.assertLessEqual(report["tables"], len(acknowledged) + KILLS)
        self.assertEqual(self.sql("SELECT bytes FROM slgd_store"), str(report["bytes"]))
        client = self.daemon().client
        session = client.open(NOISE + "whole(K, N) :- aggregate_all(count, noise(K, N, _), N).")
        for each in acknowledged:
            page = client.run(session, f"whole({each}, {self.size_of(each)})")
            self.assertEqual((len(page["answers"]), work(page)), (1, (0, 1, 0)), each)

    @staticmethod
    def size_of(key):
        return random.Random(key).choice([1, 300, 12000])

    def test_edited_programs_give_the_same_answers_with_the_store_as_without(self):
        client, reused = self.daemon().client, 0
        for seed in range(PROGRAMS):
            program = RandomProgram(random.Random(seed))
            lasting = client.open()
            for _ in range(8):
                text, goal = program.text(), program.query()
                client.call("program.load", session=lasting, sources=[{"name": "main.pl", "text": text}])
                wanted = ask(client, text, goal, persist="off")["answers"]
                for page in ask(client, text, goal), client.run(lasting, goal):
                    self.assertEqual(page["answers"], wanted, f"seed {seed}: {goal}\n{text}")
                    self.assertNotIn("warnings", page)
                    reused += work(page)[1]
                program.edit()
            client.call("session.close", session=lasting)
        self.assertGreater(reused, 4 * PROGRAMS)
