"""Work lasts, however its query ends. store_sqlite_test.py and store_postgres_test.py run these."""
from store_cases import work
from support import SANITIZED, SPIN, sources, wait_until

SQUARES = ":- table square/2.\nsquare(K, S) :- S is K * K.\n"
TEN_TABLES = "forall(between(1, 10, K), square(K, _))"
# Each step waits for the last, and the table is long enough to be caught unfinished.
LENGTH = 4000 if SANITIZED else 100000
CHAIN = f""":- table chain/1.
chain(0).
chain(Y) :- chain(X), X < {LENGTH}, \\+ ( between(1, 300, I), I < 0 ), Y is X + 1.
"""
IN_ORDER = f"findall(X, chain(X), _Xs), numlist(0, {LENGTH}, _Xs)"


def start_spinning(client, program, goal, **options):
    """Sends a query, and gives its id once it has ten tables."""
    asked = client.send("query.run", goal=goal, progress=True, **(options or {"sources": sources(program)}))
    while client.read()["params"]["tables"] < 10:
        pass
    return asked


class LastingCases:
    """For a StoreCases."""

    def tables_in_store(self):
        return int(self.sql("SELECT coalesce(sum(tables), 0) FROM slgd_segments"))

    def check_squares_are_stored(self):
        page = self.daemon().client.call("query.run", sources=sources(SQUARES), goal=TEN_TABLES)
        self.assertEqual(work(page), (0, 10, 0))

    def test_complete_tables_are_stored_before_an_error_is_told(self):
        client = self.daemon().client
        hog = "numlist(1, 100000000, L), length(L, _)"
        for code, ending, options in [(1002, "throw(x)", {}), (1005, hog, {"memory_mb": 16})]:
            error = self.refused(code, client.call, "query.run", sources=sources(SQUARES),
                                 goal=f"{TEN_TABLES}, {ending}", **options)
            self.assertEqual((work(error.data), self.tables_in_store()), ((10, 0, 10), 10))
            client.call("store.drop")

    def test_complete_tables_are_stored_before_a_cancel_is_told(self):
        client = self.daemon().client
        session = client.open(SQUARES)
        asked = start_spinning(client, SQUARES, f"{TEN_TABLES}, {SPIN}", session=session)
        client.call("query.cancel", session=session)
        self.assertEqual(work(self.refused(1004, client.wait, asked).data), (10, 0, 10))
        self.check_squares_are_stored()

    def test_complete_tables_outlast_a_dropped_connection(self):
        daemon = self.daemon(listen=["tcp://127.0.0.1:0"])
        client = daemon.connect()
        start_spinning(client, SQUARES, f"{TEN_TABLES}, {SPIN}")
        client.close()
        wait_until(lambda: self.tables_in_store() == 10)
        self.check_squares_are_stored()

    def test_complete_tables_outlast_the_daemon_that_is_told_to_stop(self):
        for is_client_there in True, False:
            daemon = self.daemon("--drain-ms", 0, listen=["tcp://127.0.0.1:0"])
            client = daemon.connect()
            client.call("store.drop")
            start_spinning(client, SQUARES, f"{TEN_TABLES}, {SPIN}")
            if not is_client_there:
                client.close()
            daemon.process.terminate()
            self.assertEqual((daemon.process.wait(), self.tables_in_store()), (0, 10))

    def test_complete_tables_are_stored_while_a_query_runs_or_sleeps(self):
        for ending in SPIN, "sleep(1000)":
            daemon = self.daemon("--checkpoint-ms", 50)
            daemon.client.call("store.drop")
            daemon.client.send("query.run", sources=sources(SQUARES), goal=f"{TEN_TABLES}, {ending}")
            wait_until(lambda: self.tables_in_store() == 10)
            daemon.process.kill()
            daemon.process.wait()
            self.check_squares_are_stored()

    def test_complete_tables_are_stored_before_they_are_evicted(self):
        program = ":- table row/2.\nrow(K, X) :- between(1, 10000, I), X is I + K.\n"
        page = self.daemon().client.call("query.run", sources=sources(program), memory_mb=16,
                                         goal="forall(between(1, 300, K), row(K, _))")
        self.assertEqual(work(page), (300, 0, 300))

    def segments_of_checkpoints(self):
        return int(self.sql("SELECT count(*) FROM slgd_segments WHERE answers <= 0"))

    def test_a_job_resumes_after_its_daemon_is_killed(self):
        flags = "--checkpoint-ms", 1, "--job-workers", 1, "--job-lease-ms", 500
        first = self.daemon(*flags)
        job = first.client.call("job.submit", sources=sources(CHAIN), goal=IN_ORDER)["job"]
        wait_until(lambda: self.segments_of_checkpoints() >= 2)
        first.process.kill()
        first.process.wait()
        done = self.daemon(*flags).client.call("job.get", job=job, wait_ms=200000)
        self.assertEqual((done["answer_count"], done["stats"]["tables_resumed"]), (1, 1))
        self.assertEqual(self.segments_of_checkpoints(), 0)

    def test_a_cancelled_query_resumes_in_its_session(self):
        client = self.daemon().client
        session = client.open(CHAIN)
        asked = client.send("query.run", session=session, goal=IN_ORDER, progress=True)
        while client.read()["params"]["answers"] < 100:
            pass
        client.call("query.cancel", session=session)
        self.assertEqual(self.refused(1004, client.wait, asked).data["stats"]["checkpoints_saved"], 1)
        page = client.run(session, IN_ORDER)
        self.assertEqual((len(page["answers"]), page["stats"]["tables_resumed"]), (1, 1))
