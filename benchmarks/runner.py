"""Runs Fissura, or a peer, as a whole process, and reads what it wrote."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator, Sequence

BENCHMARKS = Path(__file__).resolve().parent
# What is measured, its value, and what it may be.
Findings = Iterator[tuple[str, float, float]]


@dataclass
class Process:
    status: int
    output: str
    seconds: float
    peak_mb: float
    # When each line of the output came, in seconds from the start.
    line_times: list[float]
    # User and system time, with that of its children.
    cpu_seconds: float


@dataclass
class Run(Process):
    summary: dict[str, Any]
    tables: dict[str, list[dict[str, str]]]

    def column(self, table: str, name: str) -> list[float]:
        return [float(row[name]) for row in self.tables[table]]


def execute(command: Sequence[str], folder: str) -> Process:
    environment = dict(os.environ, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    if os.geteuid() == 0:
        environment.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, env=environment, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as child:
        lines = [(line, time.perf_counter() - start) for line in child.stdout or []]
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return Process(child.returncode, "".join(line for line, _ in lines), time.perf_counter() - start,
                   usage.ru_maxrss / 1024, [seconds for _, seconds in lines], usage.ru_utime + usage.ru_stime)


def run(case: str, settings: Iterable[str] = (), ranks: int = 1, time_limit: int = 0, program: str = "",
        may_use_avx: bool = True, kept_in: Path | None = None, resume: bool = False) -> Run:
    """`case` is a parameter file, relative to benchmarks/. The program is by default the script's first argument.

    The results are thrown away once they are read, unless they are `kept_in` a folder.
    """
    with tempfile.TemporaryDirectory() as scratch:
        folder = str(kept_in or scratch)
        command = ["timeout", "--kill-after=5", str(time_limit)] if time_limit else []
        command += [] if may_use_avx else ["env", "FISSURA_NO_AVX=1"]
        command += ["mpirun", "--oversubscribe", "-np", str(ranks)] if ranks > 1 else []
        command += [str(Path(program or sys.argv[1]).resolve()), str(BENCHMARKS / case), "--output", folder]
        for setting in settings:
            command += ["--set", setting]
        process = execute(command + ["--resume"] * resume, scratch)
        summary = Path(folder, "summary.json")
        tables = {path.stem: list(csv.DictReader(path.read_text().splitlines())) for path in Path(folder).glob("*.csv")}
        return Run(**vars(process), summary=json.loads(summary.read_text()) if summary.exists() else {}, tables=tables)


def solved(case: str, settings: Iterable[str] = (), ranks: int = 1, program: str = "") -> Run:
    """As `run`, for a study that changes a case so much that its checks need not hold."""
    result = run(case, settings, ranks, program=program)
    if result.status not in (0, 3):
        sys.exit(f"{case} failed:\n{result.output[-2000:]}")
    return result


def row(*cells: object) -> str:
    return "| " + " | ".join(str(cell) for cell in cells) + " |"


def print_heading(*cells: str) -> None:
    print("\n" + row(*cells) + "\n" + "|---" * len(cells) + "|", flush=True)


def print_row(*cells: object) -> None:
    print(row(*cells), flush=True)


def judge_studies(known: Sequence[Callable[[Path], Findings]]) -> int:
    """Runs those that the command line names, or all, each with a scratch folder. Returns the exit status."""
    studies = {study.__name__: study for study in known}
    if unknown := [name for name in sys.argv[2:] if name not in studies]:
        sys.exit(f"Unknown: {', '.join(unknown)}. The studies are {', '.join(studies)}.")
    n_failed = 0
    print_heading("Study", "Quantity", "Value", "Allowed", "")
    for name in sys.argv[2:] or studies:
        with tempfile.TemporaryDirectory() as folder:
            for quantity, value, allowed in studies[name](Path(folder)):
                print_row(name, quantity, f"{value:.2g}", allowed, "" if value <= allowed else "**fails**")
                n_failed += not value <= allowed
    return 1 if n_failed else 0
