"""Measures slgd beside SWI-Prolog. Every figure is a ratio of two things measured in this run.

A program in programs/ defines sizes(Normal, Tenfold), setup(Size) and bench(Size, Work, Result). Work is
what its cost should be proportional to, or `answers` for the answers in its tables. SWI-Prolog runs the file
of the same name in baselines/ if there is one.
"""
import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import slgd

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

# Times faster than SWI-Prolog 9.0.4 with -O. Any other program must at least be no slower.
SPEED = {
    "tabling_closure_left": 10, "tabling_closure_right": 15, "tabling_same_generation": 8,
    "tabling_edit_distance": 15, "tabling_philosophers": 9, "tabling_shortest": 8, "tabling_game": 8,
    "terms_derivative": 3, "terms_parser": 3, "terms_prover": 3, "terms_trees": 3, "terms_zebra": 3,
    "prolog_reverse": 4, "prolog_queens": 4, "chr_order": 5, "chr_sieve": 5, "chr_union_find": 8,
    "tchr_shipping": 8, "tchr_shipping_subsumed": 10, "tclp_fischer": 20,
}
TABLING_MEMORY = 1 / 3
GROWTH = 2
STORING, REUSE = 1.5, 10
STORED = {"tabling_closure_right": "path(_, _)", "tabling_edit_distance": "cost(700, 700, _)",
          "tabling_philosophers": "reach(_)", "tchr_shipping_subsumed": "fill(45, 500, _)"}
LARGE_CLOSURE_NODES = 7300
EDITS, EDITED_NODES, EDIT_GROWTH, EDITED_STORE = 2000, 50000, 1.5, 1.5


@dataclass
class Run:
    seconds: float
    megabytes: float
    result: str = ""
    work: float = 0
    stats: Any = None


def peak_megabytes(pid: int) -> float:
    """The largest peak among a process and its descendants."""
    status = Path(f"/proc/{pid}/status").read_text()
    own = int(status.split("VmHWM:")[1].split()[0]) / 1024 if "VmHWM:" in status else 0
    return max([own] + [peak_megabytes(child) for child in children(pid)])


def children(pid: int | str) -> list[int]:
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(word) for file in lists for word in file.read_text().split()]


def ours(path: Path, setup: str, goal: str, db: str = ":memory:", persist: str = "off") -> Run:
    """Times the first answer of a goal that may bind Result and Work."""
    with slgd.connect(db=db, daemon=ROOT / "build/slgd") as client:
        source = {"name": path.name, "text": path.read_text()}
        session = client.call("session.open", sources=[source], persist=persist)["session"]
        client.call("query.run", session=session, goal=setup)
        start = time.perf_counter()
        page = client.call("query.run", session=session, goal=goal, limit=1)
        seconds = time.perf_counter() - start
        run = Run(seconds, max(map(peak_megabytes, children("self"))), stats=page["stats"])
        bindings = page["answers"][0]["bindings"]
        run.result = bindings.get("Result", {}).get("string", "")
        run.work = bindings.get("Work", 0)
        if bindings.get("Work") == "answers":
            tables = client.call("tables.list", session=session)["predicates"]
            run.work = sum(row["answers"] for row in tables)
    return run


def ours_at(path: Path, sizes: str) -> Run:
    """The findall leaves no CHR store to be sent with the answer, since SWI-Prolog prints none either."""
    goal = "findall(_W-_R, once(bench(_N, _W, _R)), [Work-_V]), format(string(Result), '~q', [_V])"
    return ours(path, f"{sizes}, setup(_N)", f"{sizes}, {goal}")


def peer(path: Path) -> Run:
    baseline = HERE / "baselines" / path.name
    goal = ("sizes(N, _), setup(N), get_time(A), bench(N, _, R), get_time(B), T is B - A, "
            "format('~q~n~w~n', [R, T]), flush_output, read(_)")
    command = ["swipl", "-O", "-q", "--table-space=8g", "--stack-limit=4g", "-g", goal, "-t", "halt",
               str(baseline if baseline.exists() else path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as swipl:
        assert swipl.stdout
        result = swipl.stdout.readline().strip()
        run = Run(float(swipl.stdout.readline()), peak_megabytes(swipl.pid), result)
        swipl.communicate("")
    return run


def median_run(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def speed(path: Path, runs: int) -> tuple[bool, str]:
    if not shutil.which("swipl"):
        alone = median_run([ours_at(path, "sizes(_N, _)") for _ in range(runs)])
        return True, f"{alone.seconds * 1000:.0f} ms, {alone.megabytes:.0f} MB; swipl is not installed"
    pairs = [(ours_at(path, "sizes(_N, _)"), peer(path)) for _ in range(runs)]
    mine, theirs = (median_run([pair[side] for pair in pairs]) for side in (0, 1))
    if mine.result != theirs.result:
        return False, f"wrong result: {mine.result}, not {theirs.result}"
    ratio, target = theirs.seconds / mine.seconds, SPEED.get(path.stem, 1)
    is_small = not path.stem.startswith("tabling") or mine.megabytes <= theirs.megabytes * TABLING_MEMORY
    return ratio >= target and is_small, (
        f"{ratio:.1f}x (target {target}x); {mine.seconds * 1000:.0f} ms, {mine.megabytes:.0f} MB "
        f"against {theirs.seconds * 1000:.0f} ms, {theirs.megabytes:.0f} MB")


def growth(path: Path, runs: int) -> tuple[bool, str]:
    small, large = (median_run([ours_at(path, sizes) for _ in range(runs)])
                    for sizes in ("sizes(_N, _)", "sizes(_, _N)"))
    work = large.work / small.work
    slower, larger = large.seconds / small.seconds / work, large.megabytes / small.megabytes / work
    return max(slower, larger) <= GROWTH, (
        f"{work:.1f}x the work; each unit takes {slower:.2f}x the time, {larger:.2f}x the memory")


def through_store(path: Path, setup: str, goal: str) -> list[Run]:
    """Without the store, storing, and reusing."""
    with tempfile.TemporaryDirectory() as folder:
        return [ours(path, setup, goal, f"{folder}/tables.db", mode) for mode in ("off", "readwrite", "read")]


def store(path: Path, runs: int) -> tuple[bool, str]:
    trials = [through_store(path, "sizes(_N, _), setup(_N)", STORED[path.stem]) for _ in range(runs)]
    plain, cold, warm = (statistics.median(run.seconds for run in column) for column in zip(*trials))
    return cold <= plain * STORING and warm * REUSE <= plain, (
        f"storing {cold / plain:.2f}x the time (target {STORING}x); "
        f"reuse {plain / warm:.0f}x sooner (target {REUSE}x)")


def large_closure(path: Path, runs: int) -> tuple[bool, str]:
    goal = "aggregate_all(count, path(_, _), Work)"
    plain, cold, warm = through_store(path, f"setup({LARGE_CLOSURE_NODES})", goal)
    is_reused = (cold.stats["tables_stored"], warm.stats["tables_computed"], warm.work) == (1, 0, plain.work)
    return is_reused, (f"{plain.work:,} answers in {plain.seconds:.1f} s and {plain.megabytes:.0f} MB; "
                       f"{cold.seconds:.1f} s with storing; all read back in {warm.seconds:.1f} s")


def encodings(path: Path, runs: int) -> tuple[bool, str]:
    """Four times the constraints take four times as long to read if linear, and sixteen if quadratic."""
    def seconds(call: str, readings: int) -> float:
        goal = f"forall(between(1, {readings}, _), {call})"
        return median_run([ours(path, f"\\+ \\+ {call}", goal) for _ in range(runs)]).seconds
    suspension = seconds("prop_suspension(400)", 2000) / seconds("prop_suspension(100)", 2000)
    goal = seconds("prop_goal(400)", 50) / seconds("prop_goal(100)", 50)
    return suspension < 8 < goal, (
        f"4x the constraints: {suspension:.1f}x the time by suspension, {goal:.1f}x by goal")


def edits(path: Path, runs: int) -> tuple[bool, str]:
    """The first edit indexes what the tables read, so it is part of the setup."""
    def microseconds(nodes: int) -> float:
        setup = f"islands({nodes}), total(1, {nodes}, _), assertz(edge(0, 0))"
        trials = [ours(path, setup, f"edits({nodes}, {EDITS})") for _ in range(runs)]
        return median_run(trials).seconds / EDITS * 1e6
    few, many = microseconds(EDITED_NODES), microseconds(10 * EDITED_NODES)
    return many <= few * EDIT_GROWTH, f"an edit takes {few:.0f} us, and {many:.0f} us under 10x the tables"


def edited_store(path: Path, runs: int) -> tuple[bool, str]:
    """A new daemon loads a million facts, and asks for the total over some of their nodes, or over all."""
    def seconds(db: str, edited: int, nodes: int, persist: str) -> float:
        facts = "".join(f"edge({node}, {node // 25 * 25 + node * step % 25 + (node == edited)}).\n"
                        for node in range(1, 10 * EDITED_NODES + 1) for step in (7, 11))
        sources = [{"name": path.name, "text": path.read_text() + facts}]
        start = time.perf_counter()
        with slgd.connect(db=db, daemon=ROOT / "build/slgd") as client:
            client.call("query.run", sources=sources, goal=f"total(1, {nodes}, _)", persist=persist)
            return time.perf_counter() - start

    def ratio(nodes: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            db = f"{folder}/tables.db"
            seconds(db, 0, nodes, "readwrite")
            return statistics.median(seconds(db, 77, nodes, "read") / seconds(db, 0, nodes, "read")
                                     for _ in range(runs))
    some, every = ratio(EDITED_NODES), ratio(10 * EDITED_NODES)
    return max(some, every) <= EDITED_STORE, (
        f"one edit: {some:.2f}x the time if the tables read a tenth of the facts, {every:.2f}x if all "
        f"(target {EDITED_STORE}x)")


def measurements() -> Iterator[tuple[str, Callable[[Path, int], tuple[bool, str]], Path]]:
    programs = sorted((HERE / "programs").glob("*.pl"))
    yield from ((f"speed/{path.stem}", speed, path) for path in programs)
    yield from ((f"store/{path.stem}", store, path) for path in programs if path.stem in STORED)
    yield "changes/edits", edits, HERE / "changes.pl"
    yield "changes/store", edited_store, HERE / "changes.pl"
    yield "encodings/prop", encodings, ROOT / "examples/paper/prop_and_simp.pl"
    yield from ((f"growth/{path.stem}", growth, path) for path in programs)
    yield "large/closure", large_closure, HERE / "programs/tabling_closure_left.pl"


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", metavar="TEXT", help="just the rows whose name holds this text")
    parser.add_argument("--runs", type=int, default=3, help="to take the median of (default: 3)")
    options = parser.parse_args()
    outcomes = []
    for name, measure, path in measurements():
        if not options.names or any(text in name for text in options.names):
            held, text = measure(path, options.runs)
            print(f"{'ok   ' if held else 'SHORT'} {name:32} {text}", flush=True)
            outcomes.append(held)
    print(f"{sum(outcomes)} of {len(outcomes)} at target")
    return 0 if outcomes and all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
