"""Follows the README, the tutorial and the model checker's manual, and compares what they show.

In a `console` block, each line that starts with "$ " is run, and the lines up to the next are its output.
Any other block that follows a line ending in "`NAME.EXTENSION`:" is saved as that file.
"""
import re
import subprocess

from client_support import ClientTest
from support import BUILD, PATIENCE, ROOT, SLG

BLOCK = re.compile(r"(?:`(?P<file>[\w-]+\.\w+)`:\n\n)?^```(?P<language>\w*)\n(?P<text>.*?)^```$", re.S | re.M)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)
MEASURE = re.compile(r" *\b\d+(\.\d+)? (ms|s|B|KB|MB)\b")
# These would build or test again.
LEFT_OUT = re.compile(r"scripts/(?!run\b)")


def masked(output):
    return MEASURE.sub(" ...", output)


class DocumentsTest(ClientTest):
    maxDiff = None

    def setUp(self):
        """Makes the folder look like a built checkout."""
        super().setUp()
        (self.folder / "scripts").mkdir()
        for name, target in {"scripts/run": SLG, "build": BUILD, "examples": ROOT / "examples",
                             "client": ROOT / "client"}.items():
            (self.folder / name).symlink_to(target)
        self.environment.update(PATH=f"{BUILD}:{self.environment['PATH']}",
                                XDG_CACHE_HOME=str(self.folder / "cache"))

    def follow(self, document):
        commands_run = 0
        for block in BLOCK.finditer((ROOT / document).read_text()):
            if block["language"] == "console":
                for command, shown in COMMAND.findall(block["text"]):
                    if not LEFT_OUT.match(command):
                        self.compare(command, shown)
                        commands_run += 1
            elif block["file"]:
                self.save(block["file"], block["text"])
        self.assertGreater(commands_run, 0)

    def compare(self, command, shown):
        done = subprocess.run(["bash", "-c", command], cwd=self.folder, env=self.environment, input="",
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                              timeout=PATIENCE)
        with self.subTest(command):
            self.assertEqual(masked(done.stdout), masked(shown))

    def test_readme(self):
        self.follow("README.md")

    def test_programs_and_jobs(self):
        self.follow("docs/programs-and-jobs.md")

    def test_tracing(self):
        self.follow("docs/tracing.md")

    def test_tutorial(self):
        self.follow("docs/tutorial.md")

    def test_debugging(self):
        self.follow("docs/debugging.md")

    def test_explaining(self):
        self.follow("docs/explaining.md")

    def test_model_checking(self):
        self.follow("docs/model-checking.md")

    def test_timed_automata(self):
        self.follow("docs/timed-automata.md")
