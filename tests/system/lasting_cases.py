"""Work lasts, however its query ends. store_sqlite_test.py and store_postgres_test.py run these."""
from store_cases import work
from support import SPIN, sources, wait_until

SQUARES = ":- table square/2.\nsquare(K, S) :- S is K * K.\n"
TEN_TABLES = "forall(between(1, 10, K), square(K, _))"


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
