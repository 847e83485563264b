"""Tokens, namespaces, certificates, and what may be listened on."""
import json
import signal
import ssl
import subprocess

from support import JSON, PATHS, PATIENCE, SLGD, SystemTest, curl, request, wait_until

TOKENS = "# who may come in\nsecret-of-red red\n\n  secret-of-blue\tblue\r\n"


class AccessTest(SystemTest):
    def test_namespaces_are_apart(self):
        daemon = self.start("--tokens", self.file("tokens", TOKENS), "--log-level", "debug",
                            listen=["tcp://127.0.0.1:0"])
        red, blue = daemon.connect(token="secret-of-red"), daemon.connect(token="secret-of-blue")
        program = PATHS + "edge(a, b)."
        session = red.open(program, keep=True)
        self.assertEqual(red.run(session, "path(a, _)")["stats"]["tables_stored"], 1)
        for method in ("session.close", "query.cancel", "tables.list", "query.next"):
            self.refused(1006, blue.call, method, session=session)
        self.assertEqual((blue.call("session.list"), blue.call("store.list")),
                         ({"sessions": []}, {"predicates": []}))
        self.assertEqual(blue.call("store.drop")["tables"], 0)
        reused = [client.run(client.open(program), "path(a, _)")["stats"]["tables_reused"]
                  for client in (blue, red)]
        self.assertEqual(reused, [0, 1])

        stranger = daemon.connect()
        for method in ("session.open", "session.list", "store.list", "store.drop"):
            self.refused(1008, stranger.call, method)
        stranger.write(b" " * 70000 + json.dumps(request("server.info")).encode())
        self.assertEqual(stranger.read()["error"]["code"], 1008)
        for token in ("", "red", "secret-of-re", "secret-of-red\0", "# who", "secret-of-red"):
            self.refused(1008, stranger.call, "auth.login", token=token)
        self.assertNotRegex(daemon.log(), f"secret|{session}")

    def test_sighup_reloads_tokens_and_certificates(self):
        tokens = self.file("tokens", TOKENS)
        certificate, key = self.certificate()
        old_certificate = self.file("old.pem", certificate.read_text())
        daemon = self.start("--tokens", tokens, "--tls-cert", certificate, "--tls-key", key,
                            listen=["tls://127.0.0.1:0", "https://127.0.0.1:0"])
        red, blue = (daemon.connect(token=f"secret-of-{name}", authority=certificate)
                     for name in ("red", "blue"))

        def status(path, token, *arguments):
            return curl(daemon.addresses()[1] + path, "--cacert", certificate, "-H",
                        f"Authorization: Bearer {token}",
                        *arguments)[0]

        listing = (*JSON, "-d", json.dumps(request("session.list")))
        self.assertEqual([status("/rpc", "secret-of-red", *listing), status("/rpc", "wrong", *listing),
                          status("/metrics", "secret-of-red"), status("/metrics", "wrong"),
                          status("/healthz", "")],
                         [200, 401, 200, 401, 200])

        tokens.write_text("secret-alone\n")
        daemon.process.send_signal(signal.SIGHUP)
        wait_until(lambda: "stays as it was" in daemon.log())
        self.assertRegex(daemon.log(), "tokens:1: ")
        red.call("session.list")

        tokens.write_text("secret-of-blue blue\nsecret-of-green green\n")
        self.certificate()
        daemon.process.send_signal(signal.SIGHUP)
        self.assertRaises(EOFError, red.read)
        blue.call("session.list")
        self.assertRaises(ssl.SSLCertVerificationError, daemon.connect, authority=old_certificate)
        self.assertEqual([status("/rpc", f"secret-of-{name}", *listing) for name in ("red", "green")],
                         [401, 200])
        self.assertNotIn("secret", daemon.log())

    def test_an_unsafe_or_impossible_start_is_refused(self):
        tokens = self.file("tokens", TOKENS)
        for flags, words in [
            (["--listen", "tcp://0.0.0.0:0"], "needs --tokens"),
            (["--listen", "http://0.0.0.0:0", "--allow-plaintext"], "needs --tokens"),
            (["--listen", "tcp://0.0.0.0:0", "--tokens", tokens], "needs TLS"),
            (["--listen", "tls://127.0.0.1:0"], "needs --tls-cert"),
            (["--stdio", "--tls-cert", tokens, "--tls-key", tokens], "cannot use the certificate"),
            (["--stdio", "--tokens", self.folder / "none"], "No such file"),
            (["--stdio", "--tokens", self.file("twice", "a b\na c\n")], "twice:2: "),
            (["--listen", "tcp://127.0.0.1:65536"], "the port must be"),
            (["--listen", f"unix:{tokens}"], "already in use"),
        ]:
            done = subprocess.run([SLGD, "--db", ":memory:", *flags], stdin=subprocess.DEVNULL,
                                  capture_output=True,
                                  text=True, timeout=PATIENCE)
            self.assertEqual(done.returncode, 2, flags)
            self.assertIn(words, done.stderr)
        self.assertTrue(tokens.exists())
