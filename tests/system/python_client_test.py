"""The package in client/python."""
import math
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from unittest import mock

from client_support import TOKEN, ClientTest
from support import PATHS, ROOT, SLGD, SPIN, wait_until

sys.path.insert(0, str(ROOT / "client/python"))
import slgd  # noqa: E402
from slgd import Compound, PartialList, String, TermText, Variable  # noqa: E402


class PythonTest(ClientTest):
    def setUp(self):
        super().setUp()
        self.enterContext(mock.patch.dict(os.environ, self.environment, clear=True))

    def private(self):
        return self.enterContext(slgd.connect(daemon=SLGD, db=":memory:"))


class Sessions(PythonTest):
    def test_proofs_and_failures(self):
        session = self.private().session(PATHS + "".join(f"edge({i}, {i + 1}).\n" for i in range(600)))
        (answer,) = session.explain("path(0, To), path(0, To)", {"To": 600})
        first, second = answer.proof.children
        self.assertEqual([step.goal for step in first.walk() if step.kind == "fact"],
                         [Compound("edge", i, i + 1) for i in range(600)])
        self.assertEqual((second.see, second.children, second.line), (first, [], 3))
        (shallow,) = session.explain("path(0, 600)", depth=0)
        self.assertTrue(shallow.proof.truncated)
        with session.explain("path(600, _)", text=True) as answers:
            self.assertEqual(list(answers), [])
            self.assertEqual([(step.line, step.children[-1].text[:9]) for step in answers.failures],
                             [(2, "edge(600,"), (3, "path(600,")])

    def test_values_cross_in_both_directions(self):
        session = self.private().session()
        for value, text in [
            ("it's\0é", "'it\\'s\\0\\é'"), (2**53, "9007199254740992"), (-10**5000, "-1" + "0" * 5000),
            (1.0, "1.0"),
            (-math.inf, "-1.0Inf"), (Fraction(1, 3), "1r3"), (String("a"), '"a"'), ([], "[]"), ("[]", "'[]'"),
            (Compound("f", [1, "b"], Compound("g", 2.5)), "f([1, b], g(2.5))"),
            (PartialList([1], "t"), "[1|t]"),
        ]:
            with self.subTest(text[:20]):
                answer = session.first(f"Out = {text}, In == Out", {"In": value})
                self.assertTrue(answer["Out"] == value and type(answer["Out"]) is type(value))
        self.assertEqual(session.first("X = Y", {"X": (True, TermText("1+2"))})["Y"],
                         ["true", Compound("+", 1, 2)])
        deep = session.first("length(_L, 300), foldl([_, A, s(A)]>>true, _L, z, T)")["T"]
        self.assertEqual(session.first("term_to_atom(T, _A), atom_length(_A, N)", {"T": deep})["N"], 901)
        self.assertRaisesRegex(TypeError, "NoneType", session.first, "X = 1", {"X": None})

    def test_a_path_brings_the_sources_that_it_names(self):
        self.save("app/main.pl", """:- include(lib/one). % :- [unused].
                                    :- true, use_module([library(lists), 'it''s']).
                                    q(0'", ":- [unused]. "). /* :- [unused]. */
                                    :- ["two.pl"], include(atom, [unused], _).
                                    :- if(fail). :- [missing]. :- endif.""")
        self.save("app/lib/one.pl", "p(1).\n:- ensure_loaded('../two').")
        self.save("app/two.pl", "r(2).\n:- ensure_loaded(main).")
        self.save("app/it's.pl", ":- module(its, [s/1]).\ns(3).")
        self.save("app/unused.pl", "this does not load")
        session = self.private().session(self.folder / "app/main.pl")
        self.assertEqual(session.first("p(_A), r(_B), s(_C), R = [_A, _B, _C]")["R"], [1, 2, 3])
        session = self.private().session(self.folder / "app/main.pl", {"two.pl": "r(given)."})
        self.assertEqual([answer["R"] for answer in session.query("r(R)")], ["given"])

    def test_only_sources_under_the_folder_are_served_when_sought(self):
        self.save("app/lib/twice.pl", ":- module(twice, [twice/2]).\ntwice(A, B) :- B is 2 * A.")
        self.save("app/notes.txt", "a.")
        (self.folder / "app/link.pl").symlink_to(self.folder / self.save("outside.pl", "a."))
        seeker = self.save("app/main.pl", "file_search_path(library, lib).\n:- use_module(library(twice)).")
        self.assertEqual(self.private().session(self.folder / seeker).first("twice(4, R)")["R"], 8)
        for name in ("../outside", "link", "notes.txt"):
            seeker = self.save("app/main.pl", f":- File = '{name}', consult(File).")
            self.assertRaises(slgd.LoadError, self.private().session, self.folder / seeker)

    def test_files_are_sent_from_paths_or_from_memory(self):
        session = self.private().session(files={"text": "é", "bytes": b"\xff\0"})
        path = self.folder / self.save("data/deep/in.txt", "abc")
        session.load(files=[self.folder / "data"])
        for name, content in (("text", "é".encode()), ("bytes", b"\xff\0"), (str(path), b"abc")):
            answer = session.first("read_file_to_codes(F, R, [type(binary)])", {"F": name})
            self.assertEqual(answer["R"], list(content))

    def test_an_answer_has_its_constraints(self):
        session = self.private().session()
        [answer] = session.query("dif(X, a)", text=True)
        self.assertEqual((answer.constraints, answer.text),
                         ([Compound("dif", Variable("X"), "a")], "dif(X, a)"))
        self.assertTrue(session.first("true"))
        self.assertIsNone(session.first("fail"))

    def test_answers_are_lazy(self):
        session = self.private().session()
        answers = session.query("between(1, inf, X), write(X)")
        self.assertEqual((next(answers), answers.output), ({"X": 1}, "1"))
        self.assertEqual([next(answers)["X"] for _ in range(2)], [2, 3])
        self.assertEqual([answer["X"] for answer in session.query("between(1, 9000, X)")],
                         list(range(1, 9001)))
        self.assertRaises(slgd.QueryClosed, next, answers)

    def test_programs_and_facts_change(self):
        client = self.private()
        with client.session(self.file("paths.pl", PATHS), ":- dynamic edge/2.\nlonely(X).") as session:
            self.assertEqual([(each.source, each.line) for each in session.warnings], [("program.pl", 2)])
            self.assertEqual(session.update(add=[Compound("edge", n, n + 1) for n in range(3)]), (3, 0))
            self.assertEqual([answer["To"] for answer in session.query("path(1, To)")], [2, 3])
            self.assertEqual(session.tables()[0]["answers"], 2)
            self.assertEqual(session.update(remove=[Compound("edge", Variable("_"), 3)]), (0, 1))
            self.assertEqual([answer["To"] for answer in session.query("path(1, To)")], [2])
            session.unload("program.pl")
            self.assertRaisesRegex(slgd.PrologError, "lonely/1", session.first, "lonely(1)")
        self.assertRaises(slgd.NoSuchSession, session.first, "true")

    def test_trouble_with_the_store_is_a_warning(self):
        with slgd.connect(daemon=SLGD, db=self.file("plain", "") / "x.db") as client:
            with self.assertWarnsRegex(RuntimeWarning, "x.db"):
                self.assertEqual(client.session(PATHS + "edge(a, b).").first("path(a, X)"), {"X": "b"})

    def test_errors_are_exceptions(self):
        client = self.private()
        self.assertRaisesRegex(slgd.LoadError, "a.pl:2:3: error", client.session, {"a.pl": "a.\nb(."})
        self.assertEqual(client.call("session.list")["sessions"], [])
        session = client.session(memory_mb=32)
        answers = session.query("member(X, [1, 2]) ; throw(ball(1))")
        self.assertEqual([next(answers)["X"], next(answers)["X"]], [1, 2])
        with self.assertRaises(slgd.PrologError) as caught:
            next(answers)
        self.assertEqual(caught.exception.term, Compound("ball", 1))
        self.assertRaises(slgd.TimeLimit, session.first, SPIN, timeout=0.02)
        self.assertRaises(slgd.ResourceLimit, session.first, "length(_, 100000000)")
        client.close()
        self.assertRaisesRegex(slgd.ConnectionFailed, "closed", session.first, "true")
        self.assertRaisesRegex(slgd.ConnectionFailed, "cannot start", slgd.connect,
                               daemon=self.folder / "absent")


class Connections(PythonTest):
    def test_tokens_threads_and_cancelling_on_every_transport(self):
        daemon, certificate = self.start_guarded()
        for address in daemon.addresses():
            with self.subTest(address), slgd.connect(address, token=TOKEN, ca_file=certificate) as client:
                with client.session() as busy, client.session() as free, ThreadPoolExecutor() as pool:
                    spinning = pool.submit(busy.first, SPIN)
                    wait_until(lambda: "running" in str(client.call("session.list")))
                    self.assertEqual(free.first("X = Y", {"X": "é" * 500000})["Y"], "é" * 500000)
                    busy.cancel()
                    self.assertRaises(slgd.Cancelled, spinning.result)
                with self.assertRaises(slgd.NotAuthorised):
                    slgd.connect(address, token="wrong", ca_file=certificate).session()

    def test_certificates_are_verified(self):
        daemon, _ = self.start_guarded()
        stranger, _ = self.certificate("stranger")
        for address in daemon.addresses()[2::2]:
            with self.assertRaisesRegex(slgd.ConnectionFailed, "certificate verify failed"):
                slgd.connect(address, token=TOKEN, ca_file=stranger).session()

    def test_one_connection_too_many_is_told_so(self):
        certificate, key = self.certificate()
        listen = [f"unix:{self.folder}/socket"]
        listen += [f"{scheme}://127.0.0.1:0" for scheme in ("tcp", "tls", "http", "https")]
        tls = ["--tls-cert", certificate, "--tls-key", key]
        daemon = self.start("--max-connections", 1, *tls, listen=listen)
        with slgd.connect(daemon.addresses()[0]) as holder:
            holder.call("server.info")
            for address in daemon.addresses() * 3:
                threads = threading.active_count()
                with self.subTest(address), slgd.connect(address, ca_file=certificate) as client:
                    if address.startswith("unix"):  # the refusal has come and gone before the request
                        wait_until(lambda: threading.active_count() <= threads)
                    self.assertRaises(slgd.ServerBusy, client.session)
                    self.assertRaises(slgd.ServerBusy, client.session)

    def test_a_client_that_reconnects_needs_keep(self):
        address = self.start(listen=["tcp://127.0.0.1:0"]).addresses()[0]

        def call(method, **params):
            with slgd.connect(address) as client:
                return client.call(method, **params)

        lost, kept = (call("session.open", keep=keep)["session"] for keep in (False, True))
        wait_until(lambda: len(call("session.list")["sessions"]) == 1)
        self.assertRaises(slgd.NoSuchSession, call, "query.run", session=lost, goal="true")
        self.assertTrue(call("query.run", session=kept, goal="between(1, 3, X)", limit=1)["more"])
        self.assertEqual(call("query.next", session=kept, limit=1)["answers"][0]["bindings"], {"X": 2})
        call("session.close", session=kept)

    def test_a_kept_session_is_resumed(self):
        threads = threading.active_count()
        os.environ["SLG_CONNECT"] = self.start(listen=["tcp://127.0.0.1:0"]).addresses()[0]
        with slgd.connect() as client:
            kept = client.session("p(1).", keep=True).id
        with slgd.connect() as client:
            self.assertEqual(client.resume(kept).first("p(X)"), {"X": 1})
        self.assertEqual(threading.active_count(), threads)
