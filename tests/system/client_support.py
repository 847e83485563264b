"""What the tests of slg and the client libraries share: a user's surroundings, and a terminal."""
import fcntl
import functools
import json
import os
import pty
import re
import select
import struct
import subprocess
import tempfile
import termios

from support import PATIENCE, ROOT, SLG, Daemon, SystemTest, wait_until

TOKEN = "open-sesame-0123456789"


def documented_example(language):
    """The first block in that language of docs/clients.md."""
    return re.search(f"```{language}\n(.*?)```", (ROOT / "docs/clients.md").read_text(), re.S)[1]


class Terminal:
    """A program whose controlling terminal is a pseudo-terminal."""

    def __init__(self, command, folder, environment):
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 100, 0, 0))
        self.process = subprocess.Popen(command, cwd=folder, env=environment, start_new_session=True,
                                        stdin=slave, stdout=slave, stderr=slave,
                                        preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(slave)
        self.unread = b""

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.master)

    def press(self, keys):
        os.write(self.master, keys.encode())

    def type(self, keys):
        """Waits until the program is reading single keys, as a person would."""
        wait_until(lambda: not termios.tcgetattr(self.master)[3] & termios.ICANON)
        self.press(keys)

    def expect(self, pattern):
        """Gives what was shown, up to the end of the pattern's first match."""
        while not (found := re.search(pattern.encode(), self.unread)):
            try:
                shown = select.select([self.master], [], [], PATIENCE)[0] and os.read(self.master, 65536)
            except OSError:
                shown = b""
            if not shown:
                raise AssertionError(f"{pattern!r} never came after {self.unread!r}")
            self.unread += shown.replace(b"\r", b"")
        shown, self.unread = self.unread[:found.end()], self.unread[found.end():]
        return shown.decode()


class ClientTest(SystemTest):
    """Runs programs in the temporary folder, which is also their home: no test sees the real cache."""

    def setUp(self):
        super().setUp()
        self.environment = {name: value for name, value in os.environ.items()
                            if not name.startswith(("SLG_", "XDG_", "NO_COLOR", "EDITRC"))}
        self.environment.update(HOME=str(self.folder), TERM="xterm")

    def save(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def execute(self, *command, status=0, input="", **variables):
        done = subprocess.run(command, cwd=self.folder, env=self.environment | variables, input=input,
                              capture_output=True, encoding="utf-8", timeout=PATIENCE)
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error")
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def slg(self, *arguments, **options):
        return self.execute(SLG, *arguments, **options)

    @classmethod
    @functools.cache
    def shared_address(cls):
        folder = cls.enterClassContext(tempfile.TemporaryDirectory())
        daemon = Daemon(folder, [], [f"unix:{folder}/socket"], ":memory:")
        cls.addClassCleanup(cls().check_exit, daemon)
        return daemon.addresses()[0]

    def query(self, goal, *arguments, **options):
        """On one daemon for the whole class, which is quicker than a private one each time."""
        return self.slg("query", "-g", goal, *arguments, SLG_CONNECT=self.shared_address(), **options)

    def values(self, goal, *arguments, warning=None):
        """The value of R in each answer. There must be the warning, or none."""
        done = self.query(goal, "--json", "--quiet", *arguments)
        self.assertRegex(done.stderr, warning or r"\A\Z")
        return [json.loads(line)["bindings"]["R"] for line in done.stdout.splitlines()]

    def terminal(self, *arguments, **variables):
        terminal = Terminal([SLG, *arguments], self.folder, self.environment | variables)
        self.addCleanup(terminal.close)
        return terminal

    def start_guarded(self):
        """A daemon on every kind of address that asks for TOKEN, and its certificate."""
        certificate, key = self.certificate()
        listen = [f"unix:{self.folder}/guarded"]
        listen += [f"{scheme}://127.0.0.1:0" for scheme in ("tcp", "tls", "http", "https")]
        tokens = self.file("tokens", f"{TOKEN} team\n")
        daemon = self.start("--tokens", tokens, "--tls-cert", certificate, "--tls-key", key, listen=listen)
        return daemon, certificate
