"""The tables that the first release stored are reused, unless a correction can reach them."""
import re
import shutil

from store_cases import ask, work
from support import ROOT, SystemTest

ADVICE = {
    "reused": "Its key has changed. If a raised version should reach it, mark it `retired` in corpus.pl.",
    "retired": "A correction reaches it, yet a table of the release was reused.",
}


def programs():
    """The name, fate, goal and text of each."""
    corpus = (ROOT / "tests/store/corpus.pl").read_text()
    return re.findall(r"^%% (\w+), (reused|retired): ([^\n]*)\n(.*?)(?=^%% |\Z)", corpus, re.M | re.S)


class ReleasedStore(SystemTest):
    def check_fates(self, fixture, cases):
        client = self.start(db=shutil.copy(ROOT / "tests/store" / fixture, self.folder)).client
        for name, fate, goal, text in cases:
            with self.subTest(name):
                page = ask(client, text, goal, persist="read")
                computed, reused, _ = work(page)
                self.assertEqual(computed if fate == "reused" else reused, 0, ADVICE[fate])
                self.assertGreater(computed + reused, 0)
                self.assertEqual(page["answers"], ask(client, text, goal, persist="off")["answers"])

    def test_each_program_has_its_fate(self):
        self.assertGreater(len(programs()), 30)
        self.check_fates("released.db", programs())

    def test_a_correction_tells_the_tables_of_one_program_apart(self):
        text = (ROOT / "tests/store/format-1-corrections.pl").read_text()
        cases = [(goal, fate, goal, text) for fate, goal in re.findall(r"^%% (\w+): (.*)", text, re.M)]
        self.assertGreater(len(cases), 10)
        self.check_fates("format-1-corrections.db", cases)
