"""Sockets, TLS and HTTP, the last driven by curl and by raw bytes."""
import json
import re
import socket
import ssl
import stat

from support import JSON, SPIN, SystemTest, curl, request, sources, wait_until

ONE_CALL = json.dumps(request("query.run", sources=sources("f(1)."), goal="f(R)"))


def post(message, headers=""):
    body = json.dumps(message)
    return (f"POST /rpc HTTP/1.1\r\nHost: localhost\r\n{headers}Content-Type: application/json\r\n"
            f"Content-Length: {len(body)}\r\n\r\n{body}").encode()


def states(client):
    return [row["state"] for row in client.call("session.list")["sessions"]]


class StreamTest(SystemTest):
    def test_streams(self):
        path = self.folder / "socket"
        certificate, key = self.certificate()
        with socket.socket(socket.AF_UNIX) as stale:
            stale.bind(str(path))
        daemon = self.start("--tls-cert", certificate, "--tls-key", key,
                            listen=[f"unix:{path}", "tcp://localhost:0", "tls://127.0.0.1:0"])
        watcher = daemon.connect()
        self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o600)
        for index, authority in [(0, None), (1, None), (2, certificate)]:
            with self.subTest(daemon.addresses()[index]):
                self.check_sessions_outlive_only_if_kept(daemon.connect(index, authority=authority), watcher)
        with self.subTest("a client that has only finished sending is answered"):
            client = daemon.connect(1)
            id = client.send("query.run", sources=[], goal=SPIN, timeout_ms=400)
            client.socket.shutdown(socket.SHUT_WR)
            self.refused(1003, client.wait, id)
            self.assertRaises(EOFError, client.read)
        with self.subTest("the body of a web page's request is not run"):
            client = daemon.connect(1)
            client.write(post(request("session.open", keep=True)))
            self.assertIn("not HTTP", client.read()["error"]["message"])
            self.assertRaises(EOFError, client.read)
            self.assertEqual(states(watcher), [])
        with self.subTest("a failed handshake costs only its connection"):
            self.assertRaises(ssl.SSLCertVerificationError, daemon.connect, 2,
                              authority=self.certificate("other")[0])
            daemon.connect(2).write(b"not a handshake")
            daemon.connect(2, authority=certificate).call("server.info")
        daemon.stop()
        self.assertFalse(path.exists())

    def check_sessions_outlive_only_if_kept(self, client, watcher):
        bound, kept = client.open(), client.open("f(kept).", keep=True)
        long = "é" * 400000
        self.assertEqual(client.values(bound, "R = _X", bindings={"_X": long}), [long])
        for session in (bound, kept, kept):
            client.send("query.run", session=session, goal=SPIN)
        wait_until(lambda: states(watcher) == ["running", "running"])
        client.close()
        self.assertEqual(watcher.values(kept, "f(R)"), ["kept"])
        self.refused(1006, watcher.run, bound, "true")
        watcher.call("session.close", session=kept)


class HttpTest(SystemTest):
    def test_curl(self):
        daemon = self.start("--max-message-bytes", "2M", "--allow-host", "prolog.test",
                            listen=["http://127.0.0.1:0"])
        (base,) = daemon.addresses()
        rpc = base + "/rpc"
        large, too_large = (f"@{self.file(str(size), ONE_CALL.ljust(size))}"
                            for size in (2 << 20, (2 << 20) + 1))
        chunked = ("-H", "Transfer-Encoding: chunked")
        for arguments in [("-d", ONE_CALL), ("--data-binary", large), ("--data-binary", large, *chunked),
                          ("-d", ONE_CALL, "--http2"), ("-d", ONE_CALL, "--http1.0"),
                          ("-d", ONE_CALL, "-H", "Empty;"),
                          ("-d", ONE_CALL, "-H", "Host: Prolog.test:80"),
                          ("-d", ONE_CALL, "-H", "Host: [::1]:80")]:
            status, body = curl(rpc, *JSON, *arguments)
            self.assertEqual(status, 200, arguments)
            self.assertEqual(json.loads(body)["result"]["answers"][0]["bindings"], {"R": 1})
        for url, arguments, status, code in [
            (rpc, ("-d", "{", *JSON), 200, -32700),
            (rpc, ("-d", ONE_CALL), 415, -32600),
            (rpc, ("-d", ONE_CALL, "-H", "Content-Type: text/plain; application/json"), 415, -32600),
            (rpc, ("-d", ONE_CALL, *JSON, "-H", "Origin: http://localhost"), 403, 1008),
            (rpc, ("-d", ONE_CALL, *JSON, "-H", "Empty;", "-H", "Origin;"), 403, 1008),
            (rpc, ("-d", ONE_CALL, *JSON, "-H", "Host: localhost.example.test"), 403, 1008),
            (rpc, ("-d", ONE_CALL, *JSON, "-H", "Host: 127.100.100.100.example.test"), 403, 1008),
            (rpc, ("-d", ONE_CALL, *JSON, *JSON), 400, -32600),
            (rpc, ("--data-binary", too_large, *JSON), 413, 1005),
            (rpc, ("--data-binary", too_large, *JSON, *chunked), 413, 1005),
            (rpc, ("-H", "Long: " + "x" * 20000), 431, 1005),
            (rpc, (), 405, -32600),
            (base + "/healthz", ("-d", ""), 405, -32600),
            (base + "/other", (), 404, -32600),
        ]:
            got, body = curl(url, *arguments)
            self.assertEqual((got, json.loads(body)["error"]["code"]), (status, code), str(arguments)[:200])
        self.assertEqual(curl(rpc, *JSON, "-d", '{"jsonrpc": "2.0", "method": "server.info"}'), (204, ""))
        self.assertEqual(curl(base + "/healthz"), (200, "ok\n"))
        metrics = curl(base + "/metrics")[1]
        self.assertIn('slgd_requests_total{method="query.run"} 8\n', metrics)
        self.assertIn('slgd_errors_total{code="1008"} 4\n', metrics)
        for line in metrics.splitlines():
            self.assertRegex(line, r'^(# (HELP|TYPE) slgd_\w+ .+|slgd_\w+(\{\w+="[^"]+"\})? [\d.]+)$')

    def test_connections(self):
        daemon = self.start(listen=["http://127.0.0.1:0", "tcp://127.0.0.1:0"])
        watcher = daemon.connect(1)
        with self.subTest("pipelined requests are answered in order, and a session outlives them"):
            client = daemon.connect()
            client.socket.sendall(post(request("session.open",
                                               1)) + b"HEAD /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"
                                  + post(request("server.info", 2), "Connection: close\r\n"))
            responses = client.input.read().decode()
            self.assertEqual(re.findall(r'HTTP/1.1 200|"id":\d|ok\n', responses),
                             ["HTTP/1.1 200", '"id":1', "HTTP/1.1 200", "HTTP/1.1 200", '"id":2'])
            session = re.search(r'"session":"(\w+)"', responses)[1]
        with self.subTest("a vanished client's query is stopped"):
            client = daemon.connect()
            client.socket.sendall(post(request("query.run", session=session, goal=SPIN)))
            wait_until(lambda: states(watcher) == ["running"])
            client.close()
            self.assertEqual(watcher.values(session, "R = free"), ["free"])
        with self.subTest("what is not HTTP is refused"):
            client = daemon.connect()
            client.write(request("server.info"))
            self.assertRegex(client.input.read(), b"^HTTP/1.1 400 ")


class LongMessageTest(SystemTest):
    """These are read on another thread, and passed to the worker in slices."""
    FACTS = sources("".join(f"f({number}).\n" for number in range(150000)))
    COUNT = "aggregate_all(count, f(_), R)"

    def test_later_requests_wait_their_turn(self):
        client = self.start(listen=["tcp://127.0.0.1:0"]).connect()
        session = client.open()
        lines = [request("program.load", 11, session=session, sources=self.FACTS),
                 request("query.run", 12, session=session, goal=self.COUNT),
                 request("program.load", 13, session=session, sources=self.FACTS, colour="red")]
        client.write("\n".join(map(json.dumps, lines)).encode() + b'\n["' + b"x" * 200000 + b'"')
        client.socket.shutdown(socket.SHUT_WR)
        self.assertEqual(client.wait(12)["answers"][0]["bindings"]["R"], 150000)
        self.refused(-32602, client.wait, 13)
        self.refused(-32700, client.wait, None)

    def test_over_http(self):
        daemon = self.start(listen=["http://127.0.0.1:0"])
        body = self.folder / "body.json"
        body.write_text(json.dumps(request("query.run", sources=self.FACTS, goal=self.COUNT)))
        status, reply = curl(daemon.addresses()[0] + "/rpc", *JSON, "--data-binary", f"@{body}")
        self.assertEqual((status, json.loads(reply)["result"]["answers"][0]["bindings"]["R"]), (200, 150000))

    def test_a_client_or_a_session_may_go_meanwhile(self):
        daemon = self.start(listen=["tcp://127.0.0.1:0"])
        staying = daemon.connect()
        for _ in range(5):
            leaving, session = daemon.connect(), staying.open()
            leaving.send("session.open", sources=self.FACTS)
            leaving.close()
            staying.send("program.load", session=session, sources=self.FACTS)
            staying.call("session.close", session=session)
        wait_until(lambda: states(staying) == [])
