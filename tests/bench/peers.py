"""The other systems that run a benchmark's program, where they are at hand."""
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from runs import HERE, Run, peak_megabytes

SWI = "SWI-Prolog"
# XSB runs these programs, given the imports.
PORTABLE = ("tabling_", "prolog_")
XSB_IMPORTS = ":- import length/2 from basics.\n:- import numlist/3 from swi.\n"


def goal_timed_by(clock: str) -> str:
    """It ends by waiting for input, so that its memory can be read."""
    return (f"sizes(N, _), setup(N), {clock}(A), bench(N, _, R), {clock}(B), T is B - A, "
            "nl, write('took '), write(T), write(' '), writeq(R), nl, flush_output, read(user_input, _)")


def run_prolog(*words: str) -> Run | None:
    """None if the peer gives up, as XSB does on some large programs with negation."""
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout or []:
            if line.startswith("took "):
                _, seconds, result = line.rstrip().split(" ", 2)
                run = Run(float(seconds), peak_megabytes(process.pid), result)
                process.communicate("")
                return run
    return None


def swi_prolog(path: Path) -> Run | None:
    baseline = HERE / "baselines" / path.name
    return run_prolog("swipl", "-O", "-q", "--table-space=8g", "--stack-limit=4g", "-t", "halt",
                      "-g", goal_timed_by("get_time"), str(baseline if baseline.exists() else path))


def xsb(path: Path) -> Run | None:
    """XSB writes compiled code beside its source, so it gets a copy."""
    goal = goal_timed_by("walltime")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "program.P"
        copy.write_text(XSB_IMPORTS + path.read_text())
        return run_prolog(os.environ["XSB"], "--nobanner", "--quietload", "--noprompt", "--nofeedback",
                          "-e", f"(catch((consult('{copy}'), {goal}), _, true) ; true), halt.")


def peers_for(path: Path) -> dict[str, Callable[[Path], Run | None]]:
    found: dict[str, Callable[[Path], Run | None]] = {}
    if shutil.which("swipl"):
        found[SWI] = swi_prolog
    if "XSB" in os.environ and path.stem.startswith(PORTABLE):
        found["XSB"] = xsb
    return found
