"""Measures slgd beside its peers. Every figure is a ratio of two things measured in this run.

A program in programs/ defines sizes(Normal, Tenfold), setup(Size) and bench(Size, Work, Result). Work is
what its cost should be proportional to, or `answers` for the answers in its tables. SWI-Prolog runs the file
of the same name in baselines/ if there is one. XSB and TChecker run too if $XSB names `xsb`, and $TCK_REACH
names `tck-reach`.
"""
import argparse
import json
import os
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import slgd
from peers import SWI, peers_for
from runs import HERE, ROOT, Run, command, median_run, ours, ours_at
from timed_models import MODELS

SLG = ROOT / "build/slg"

# Times faster than SWI-Prolog 9.0.4 with -O. Any other program must at least be no slower.
SPEED = {
    "tabling_closure_left": 12, "tabling_closure_right": 18, "tabling_same_generation": 10,
    "tabling_edit_distance": 35, "tabling_philosophers": 13, "tabling_shortest": 10, "tabling_game": 10,
    "prolog_reverse": 4, "prolog_queens": 4, "chr_order": 15, "chr_sieve": 8, "chr_union_find": 8,
    "tchr_shipping": 12, "tchr_shipping_subsumed": 40, "tclp_fischer": 150,
    "changes_regions": 3, "changes_monotonic": 3,
}
# The most of SWI-Prolog's peak that a program may use.
MEMORY = {name: 1 / 3 for name in SPEED if name.startswith(("tabling", "changes"))}
MEMORY["tabling_closure_left"] = 1 / 7
TABLING_AGAINST_XSB = 3
TIMED_MEMORY = 2
FACTS, FACTS_GROWTH = 1000000, 12
GROWTH = 2
FISCHER_PROCESSES = (4, 5, 6, 7)
STORING, REUSE = 1.5, 10
STORED = {"tabling_closure_right": "path(_, _)", "tabling_edit_distance": "cost(700, 700, _)",
          "tabling_philosophers": "reach(_)", "tchr_shipping_subsumed": "fill(45, 500, _)"}
LARGE_CLOSURE_NODES = 7300
EDITS, EDITED_NODES, EDIT_GROWTH, EDITED_STORE = 2000, 50000, 1.5, 1.5


def figures(run: Run) -> str:
    return f"{run.seconds * 1000:.0f} ms, {run.megabytes:.0f} MB"


def holds_against(peer: str, name: str, mine: Run, theirs: Run) -> bool:
    ratio = theirs.seconds / mine.seconds
    if peer != SWI:
        return ratio >= (TABLING_AGAINST_XSB if name.startswith("tabling") else 1)
    is_small = name not in MEMORY or mine.megabytes <= theirs.megabytes * MEMORY[name]
    return ratio >= SPEED.get(name, 1) and is_small


def speed(path: Path, runs: int) -> tuple[bool, str]:
    peers = peers_for(path)
    trials = [(ours_at(path, "sizes(_N, _)"), {peer: run(path) for peer, run in peers.items()})
              for _ in range(runs)]
    mine = median_run([run for run, _ in trials])
    held, text = True, figures(mine)
    for peer in peers:
        finished = [run for _, others in trials if (run := others[peer])]
        if not finished:
            text += f"; {peer} did not finish"
            continue
        theirs = median_run(finished)
        if mine.result.replace(" ", "") != theirs.result.replace(" ", ""):
            return False, f"wrong result: {mine.result}, and {peer} has {theirs.result}"
        held &= holds_against(peer, path.stem, mine, theirs)
        text += f"; {theirs.seconds / mine.seconds:.1f}x {peer} ({figures(theirs)})"
    return held, text


def timed(model: Path, runs: int) -> tuple[bool, str]:
    """Whole processes, each exploring the whole model."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / model
        path.write_text(MODELS[model.stem])
        commands: list[list[str | Path]] = [[SLG, "check", path, "--json", "--db", ":memory:"]]
        if "TCK_REACH" in os.environ:
            commands.append([os.environ["TCK_REACH"], "-a", "covreach", "-s", "bfs", path])
        trials = [[command(*words) for words in commands] for _ in range(runs)]
    mine, *others = (median_run(list(column)) for column in zip(*trials))
    counts = json.loads(mine.result)
    text = f"{counts['discrete_states']:,} states, {counts['zones']:,} zones; {figures(mine)}"
    if not others:
        return True, text
    (theirs,) = others
    return mine.seconds <= theirs.seconds and mine.megabytes <= theirs.megabytes * TIMED_MEMORY, (
        f"{text}; {theirs.seconds / mine.seconds:.1f}x TChecker ({figures(theirs)})")


def zones(path: Path, runs: int) -> tuple[bool, str]:
    """A table of clpq answers, for more and more processes. Another run counts the derived answers."""
    each_zone, lines = [], []
    for count in FISCHER_PROCESSES:
        goal = f"\\+ \\+ reach({count}, 2, 3, _, _, _), Work = answers"
        repeats = 1 if count == FISCHER_PROCESSES[-1] else runs
        run = median_run([ours(path, "true", goal) for _ in range(repeats)])
        derived = ours(path, "true", f"derived({count}, Work)").work
        each_zone.append(run.seconds / run.work * 1e6)
        lines.append(f"{count} processes: {run.work:,} zones at {each_zone[-1]:.1f} us, "
                     f"{derived:,} derived at {run.seconds / derived * 1e6:.1f} us; {figures(run)}")
    slower = max(each_zone) / each_zone[0]
    return slower <= GROWTH, "\n      ".join([f"each zone takes up to {slower:.1f}x the time", *lines])


def loading(name: Path, runs: int) -> tuple[bool, str]:
    """Whole processes, each loading a file of facts with an atom apiece and asking one question."""
    def load(count: int, *words: str | Path) -> Run:
        path = Path(folder) / f"{count}-{name}"
        if not path.exists():
            with path.open("w") as file:
                file.writelines(f"edge(n{i}, n{(i * 7 + 1) % count}, {i % 100}).\n" for i in range(count))
        return median_run([command(*words, "-g", "edge(n5, _, _)", path) for _ in range(runs)])
    with tempfile.TemporaryDirectory() as folder:
        few, many = (load(count, SLG, "query", "--db", ":memory:") for count in (FACTS, 10 * FACTS))
        text = f"a million facts: {figures(few)}; ten million: {many.seconds / few.seconds:.1f}x the time"
        if shutil.which("swipl"):
            theirs = load(FACTS, "swipl", "-t", "halt")
            text += f"; {theirs.seconds / few.seconds:.1f}x {SWI} ({figures(theirs)})"
    return many.seconds <= few.seconds * FACTS_GROWTH, text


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
    yield from ((f"timed/{name}", timed, Path(f"{name}.tck")) for name in MODELS)
    yield "zones/fischer", zones, HERE / "programs/tclp_fischer.pl"
    yield "loading/facts", loading, Path("facts.pl")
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
