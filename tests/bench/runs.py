"""One measured run of slgd."""
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import slgd

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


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


def command(*words: str | Path) -> Run:
    """Times a whole process. Its memory is the peak of itself or a child that it waited for."""
    start = time.perf_counter()
    process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    assert process.stdout
    with process.stdout as output:
        result = output.read()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, words)
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, result)


def median_run(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
