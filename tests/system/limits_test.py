"""Each limit refuses what passes it, says which it is, and costs nothing else."""
import json
import socket

from support import SPIN, SessionTest, SystemTest, request, sources, wait_until


class SizeTest(SessionTest):
    flags = ("--max-message-bytes", "4K", "--max-nesting", 16, "--max-batch", 8, "--max-page-bytes", 1000,
             "--max-output-bytes", 100, "--max-queued-requests", 8, "--max-memory-mb", 32)

    def limit_of(self, message):
        self.client.write(message)
        error = self.client.read().get("error")
        return error and (error["code"], error["data"]["limit"], error["data"]["maximum"])

    def test_message_size(self):
        line = json.dumps(request("session.list")).encode()
        self.assertEqual([self.limit_of(line.ljust(size)) for size in (4096, 4097, 1 << 20, 100)],
                         [None, (1005, "message_bytes", 4096), (1005, "message_bytes", 4096), None])

    def test_nesting(self):
        limits = [self.limit_of({**request("session.list"), "x": json.loads("[" * n + "]" * n)})
                  for n in (15, 16)]
        self.assertEqual(limits, [None, (1005, "nesting", 16)])

    def test_batch(self):
        self.client.write([request("server.info")] * 8)
        self.assertEqual(len(self.client.read()), 8)
        self.assertEqual(self.limit_of([request("server.info")] * 9), (1005, "batch", 8))

    def test_a_full_page_ends_early_and_loses_nothing(self):
        session = self.client.open()
        pages = [self.client.run(session, "between(1, 100, R)")]
        while pages[-1]["more"]:
            pages.append(self.client.call("query.next", session=session))
        self.assertGreater(len(pages), 3)
        self.assertEqual([a["bindings"]["R"] for page in pages for a in page["answers"]], list(range(1, 101)))

    def test_a_batch_runs_no_more_once_its_reply_is_full(self):
        session = self.client.open()
        self.client.write([request("query.run", n, session=session, goal="repeat") for n in range(3)])
        self.assertEqual([reply.get("error", {}).get("code") for reply in self.client.read()],
                         [None, 1005, 1005])

    def test_answers_output_and_memory(self):
        session = self.client.open("doubled(0, a) :- !.\ndoubled(N, f(T, T)) :- M is N - 1, doubled(M, T).",
                                   memory_mb=1000000)
        for goal, limit, maximum in [("doubled(100, R)", "page_bytes", 1000),
                                     ("repeat, write(a), fail", "output_bytes", 100),
                                     ("length(_, 100000000)", "memory_mb", 32)]:
            data = self.refused(1005, self.client.run, session, f"true ; {goal}").data
            self.assertEqual((data["limit"], data["maximum"], len(data["answers"])), (limit, maximum, 1))
        self.assertEqual(self.client.values(session, "R = alive"), ["alive"])

    def test_a_restraint_on_tables_names_its_flag(self):
        session = self.client.open(":- set_prolog_flag(max_answers_for_subgoal, 2).\n"
                                   ":- table digit/1.\ndigit(N) :- between(0, 9, N).")
        error = self.refused(1005, self.client.run, session, "digit(_)")
        self.assertEqual(error.data["limit"], "max_answers_for_subgoal")

    def test_a_client_may_lower_its_memory_and_is_told_the_largest_table(self):
        session = self.client.open(":- table grow/1.\ngrow(0).\ngrow(Y) :- grow(X), Y is X + 1 << 80000.",
                                   memory_mb=16)
        error = self.refused(1005, self.client.run, session, "grow(_)")
        self.assertEqual((error.data["maximum"], error.data["tables"][0]["predicate"]), (16, "grow/1"))
        self.assertIn("grow/1", error.message)

    def test_a_full_queue_still_takes_a_cancel(self):
        session = self.client.open()
        sent = [self.client.send("query.run", session=session, goal=SPIN) for _ in range(9)]
        self.assertEqual(self.refused(1009, self.client.wait, sent.pop()).data["limit"], "queued_requests")
        self.client.call("query.cancel", session=session)
        for id in sent:
            self.refused(1004, self.client.wait, id)


class TimeTest(SystemTest):
    def test_time_limits_cover_loading_and_encoding_and_cannot_be_raised(self):
        client = self.start("--max-timeout-ms", 100, "--max-page-bytes", "4G").client
        self.refused(1003, client.open, f":- {SPIN}.")
        session = client.open()
        self.refused(1003, client.run, session, SPIN, timeout_ms=10**30)
        doubling = "".join(f"_{n + 1} = f(_{n}, _{n}), " for n in range(60))
        self.refused(1003, client.run, session, f"_0 = a, {doubling} R = _60")

    def test_a_time_limit_leaves_the_session_alive(self):
        client = self.start().client
        session = client.open(":- table deeper/1.\ndeeper(N) :- M is N + 1, deeper(M).")
        for goal in ("deeper(0)", "_ is powm(3, 3 ** 1000000, 2 ** 20000 + 1)",
                     f"call_with_time_limit(1000, ({SPIN}))"):
            self.refused(1003, client.run, session, goal, timeout_ms=100)
        page = client.run(session, f"catch(call_with_time_limit(0.02, ({SPIN})), R, true)")
        self.assertIn("time_limit_exceeded", json.dumps(page["answers"]))


class NetworkTest(SystemTest):
    def test_sessions_and_connections(self):
        daemon = self.start("--max-sessions", 2, "--max-connections", 2, listen=["tcp://127.0.0.1:0"])
        first, second = daemon.connect(), daemon.connect()
        first.open(), first.open()
        self.assertEqual(self.refused(1009, second.open).data["limit"], "sessions")
        error = daemon.connect().read()["error"]
        self.assertEqual((error["code"], error["data"]["limit"]), (1009, "connections"))
        first.close()
        wait_until(lambda: not second.call("session.list")["sessions"])
        second.open()

    def test_what_is_idle_ends_but_a_connection_with_a_session_stays(self):
        daemon = self.start("--max-idle-ms", 300, listen=["tcp://127.0.0.1:0"])
        holder = daemon.connect()
        bound, kept = holder.open(), holder.open(keep=True)
        stalled = daemon.connect()
        stalled.open()
        stalled.socket.sendall(b'{"jsonrpc": ')
        for client in (daemon.connect(), stalled):
            self.assertRaises(EOFError, client.read)
        wait_until(lambda: [row["session"] for row in holder.call("session.list")["sessions"]] == [bound])
        self.refused(1006, holder.run, kept, "true")

    def test_a_client_that_does_not_read_holds_up_only_itself(self):
        daemon = self.start(listen=[f"unix:{self.folder}/socket"])
        slow, other = daemon.connect(), daemon.connect()
        session = slow.open(":- format(atom(A), '~*c', [1000000, 0'a]), nb_setval(big, A).")
        sent = [slow.send("query.run", session=session, goal="nb_getval(big, R)") for _ in range(20)]

        def held_back():
            (row,) = other.call("session.list")["sessions"]
            return row["state"] == "idle" and row["queued"]

        self.assertGreater(wait_until(held_back), 10)
        self.assertEqual(len(other.call("query.run", sources=sources("f."), goal="f")["answers"]), 1)
        slow.socket.shutdown(socket.SHUT_WR)
        self.assertEqual([len(slow.wait(id)["answers"][0]["bindings"]["R"]) for id in sent], [1000000] * 20)
