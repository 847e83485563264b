"""JSON-RPC 2.0's envelope, on a stream."""
import json
import subprocess

from support import PATIENCE, SLGD, SPIN, SessionTest, SystemTest, request, sources


class EnvelopeTest(SessionTest):
    def test_a_bad_message_gets_its_error_and_the_connection_goes_on(self):
        for line, code, id in [
            (b'{"jsonrpc": "2.0", "id": 1, "method', -32700, None),
            (b'"\xff"', -32700, None),
            (b'"\xed\xa0\x80"', -32700, None),
            (b'"\\ud800"', -32700, None),
            (b"[1,]", -32700, None),
            (b"01", -32700, None),
            (b"{} {}", -32700, None),
            (b"\0", -32700, None),
            (b"[]", -32600, None),
            (b"7", -32600, None),
            (b'{"id": 3, "method": "server.info"}', -32600, 3),
            (b'{"jsonrpc": "2.0", "method": 7}', -32600, None),
            (b'{"jsonrpc": "2.0", "id": {}, "method": "server.info"}', -32600, None),
            (b'{"jsonrpc": "2.0", "id": 4, "method": "server.info", "params": 1}', -32600, 4),
            (b'{"jsonrpc": "2.0", "id": 5, "method": "server.info\\u0000"}', -32601, 5),
            (json.dumps(request("é" * 99, 6), ensure_ascii=False).encode(), -32601, 6),
            (b'{"jsonrpc": "2.0", "id": 7, "method": "server.info", "params": [1]}', -32602, 7),
        ]:
            with self.subTest(line):
                self.client.write(line)
                reply = self.client.read()
                self.assertEqual((reply["jsonrpc"], reply["id"], reply["error"]["code"]), ("2.0", id, code))

    def test_a_bad_parameter_is_named(self):
        for method, params, word in [
            ("query.run", {"sources": []}, "goal"),
            ("query.run", {"sources": [], "goal": 1}, "goal"),
            ("query.run", {"goal": "true"}, "session"),
            ("query.run", {"sources": [], "session": "s", "goal": "true"}, "either"),
            ("query.run", {"session": "s", "goal": "true", "persist": "off"}, "persist"),
            ("query.run", {"sources": [], "goal": "true", "limit": 0}, "limit"),
            ("query.run", {"sources": [], "goal": "true", "limit": 1.5}, "limit"),
            ("query.run", {"sources": [], "goal": "true", "format": "xml"}, "format"),
            ("session.open", {"timeout": 5}, "timeout"),
            ("session.open", {"goal": "true"}, "goal"),
            ("session.open", {"memory_mb": -1}, "memory_mb"),
            ("session.open", {"sources": [{"name": "a"}]}, "sources"),
            ("store.list", {"predicate": "p"}, "predicate"),
        ]:
            with self.subTest(params):
                self.assertIn(word, self.refused(-32602, self.client.call, method, **params).message)

    def test_null_stands_for_an_absent_parameter(self):
        page = self.client.call("query.run", sources=[], goal="true", session=None, limit=None, bindings=None)
        self.assertEqual(len(page["answers"]), 1)

    def test_an_id_comes_back_as_it_was_written(self):
        for id in (b'"a\\n\\u0000"', b"-0", b"1.50", b"1e400", b"123456789012345678901234567890", b"null",
                   b'""'):
            self.client.write(b'{"method":"session.list","jsonrpc":"2.0","id":' + id + b"}\r")
            self.assertIn(b'"id":' + id + b',"result"', self.client.input.readline())

    def test_notifications_are_done_and_never_answered(self):
        session = self.client.open(":- dynamic f/1.")
        for method, params in [("query.run", {"session": session, "goal": "assertz(f(1))"}),
                               ("query.run", {"session": session, "goal": "throw(up)"}), ("nothing", {})]:
            notification = {"jsonrpc": "2.0", "method": method, "params": params}
            self.client.write(notification)
            self.client.write([notification])
        self.client.write(b"  ")
        self.client.write(request("query.run", "last", session=session, goal="f(R)"))
        reply = self.client.read()
        self.assertEqual((reply["id"], len(reply["result"]["answers"])), ("last", 2))

    def test_a_batch_is_answered_whole(self):
        session = self.client.open()
        self.client.write([request("query.run", "spin", session=session, goal=SPIN), 1,
                           request("nothing", "no"),
                           {"jsonrpc": "2.0", "method": "server.info"},
                           request("query.cancel", "c", session=session),
                           request("query.run", "run", session=session, goal="true")])
        codes = {reply["id"]: reply.get("error", {}).get("code") for reply in self.client.read()}
        self.assertEqual(codes, {"spin": 1004, None: -32600, "no": -32601, "c": None, "run": None})

    def test_pipelined_requests_run_in_order(self):
        session = self.client.open(":- initialization(nb_setval(n, 0)).")
        goal = "nb_getval(n, N), R is N + 1, nb_setval(n, R)"
        sent = [self.client.send("query.run", session=session, goal=goal) for _ in range(100)]
        closing, late = self.client.send("session.close", session=session), self.client.send("tables.list",
                                                                                             session=session)
        self.assertEqual([self.client.wait(id)["answers"][0]["bindings"]["R"] for id in sent],
                         list(range(1, 101)))
        self.client.wait(closing)
        self.refused(1006, self.client.wait, late)


class EndOfInputTest(SystemTest):
    def test_what_was_sent_is_answered_before_the_daemon_exits(self):
        text = json.dumps(request("query.run", sources=sources("f(1)."), goal="f(R)"))
        command = [SLGD, "--stdio", "--db", ":memory:"]
        piped = subprocess.run(command, input=text, capture_output=True, text=True, timeout=PATIENCE,
                               check=True)
        with self.file("in", text).open() as given, (self.folder / "out").open("w") as written:
            subprocess.run(command, stdin=given, stdout=written, timeout=PATIENCE, check=True)
        for output in (piped.stdout, (self.folder / "out").read_text()):
            self.assertEqual(json.loads(output)["result"]["answers"][0]["bindings"], {"R": 1})
        self.assertEqual(piped.stderr, "")

    def test_the_daemon_exits_when_nobody_can_read_the_answer(self):
        daemon = self.start("--private")
        daemon.client.send("query.run", session=daemon.client.open(), goal=SPIN)
        self.assertEqual(daemon.client.call("server.info")["limits"]["timeout_ms"], 0)
        self.assertEqual(daemon.stop(), 0)
