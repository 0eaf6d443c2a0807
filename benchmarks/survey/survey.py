"""Runs seeded random parts and cracks, and judges them by identities that need no reference."""

import argparse
import itertools
import os
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Iterable

from identities import errors, growth_errors
from models import Model, draw_model
from runner import print_heading, print_row, run

ALLOWED = {2: 0.01, 3: 0.02}
# Seconds for one run, after which it counts as refused.
TIME_LIMIT = {2: 20, 3: 300}
GROWING_TAKES_LONGER, CLOSING_TAKES_LONGER = 5, 15
OUTCOMES = ["right", "right, with a warning", "refused", "wrong, with a warning", "wrong, silently"]


@dataclass
class Verdict:
    outcome: str
    reason: str
    error: float = 0
    seconds: float = 0


def judge(model: Model, dim: int, folder: Path, patience: int) -> Verdict:
    runs = {}
    patience *= CLOSING_TAKES_LONGER if model.closes else GROWING_TAKES_LONGER if model.grows else 1
    for name, view in model.runs().items():
        runs[name] = result = run(str(model.write(name, folder)), ranks=view.ranks,
                                  time_limit=patience * TIME_LIMIT[dim],
                                  may_use_avx=name != "twin" or model.twin_may_use_avx)
        if result.status != 0:
            lines = result.output.splitlines()
            message = next((line for line in lines if line.startswith("Error")), f"exit status {result.status}")
            return Verdict("refused", f"{name}.prm: {message}")
    found = growth_errors(model, runs) if model.grows else ((*pair, ALLOWED[dim]) for pair in errors(model, runs))
    identity, error, allowed = max(found, key=lambda item: item[1] / item[2])
    warnings = [warning for result in runs.values() for warning in result.summary["warnings"]
                if not (model.twin_is_prestressed and "far from balanced" in warning)]  # the tension balances it
    outcome = OUTCOMES[bool(warnings)] if error <= allowed else OUTCOMES[3 if warnings else 4]
    return Verdict(outcome, f"{100 * error:.2f} % in {identity}" + "".join(f". {text}" for text in warnings[:1]), error,
                   sum(result.seconds for result in runs.values()))


def examine(options: argparse.Namespace, dim: int, number: int) -> Verdict:
    model = draw_model(options.seed, dim, number, options.grow or options.closure)
    if options.closure:
        model = replace(model, closes=True, hypothesis="plane stress", is_heated=False)
    with tempfile.TemporaryDirectory() as folder:
        verdict = judge(model, dim, Path(folder), options.patience)
        if verdict.outcome not in OUTCOMES[:2] or options.only:
            shutil.copytree(folder, options.output / model.name, dirs_exist_ok=True)
    print(f"{model.name} ({model.describe()}; {verdict.seconds:.0f} s): {verdict.outcome}: {verdict.reason}",
          flush=True)
    return verdict


def numbers(options: argparse.Namespace, dim: int, count: int) -> Iterable[int]:
    def is_wanted(number: int) -> bool:
        part = draw_model(options.seed, dim, number).part
        return not options.quadratic_simplices or part.simplex and part.degree == 2

    return options.only or itertools.islice(filter(is_wanted, itertools.count()), count)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./bootstrap survey", description=__doc__)
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=56, help="models, of which 3 in 28 are 3D (default: 56)")
    parser.add_argument("--dimension", type=int, choices=[2, 3], help="draw only models of this dimension")
    parser.add_argument("--grow", action="store_true",
                        help="grow each crack by fatigue to three times its size or to its end, and compare lives")
    parser.add_argument("--closure", action="store_true",
                        help="in 2D, compute closure over half a plastic zone, and compare the opening loads")
    parser.add_argument("--quadratic-simplices", action="store_true",
                        help="draw only models on triangles or tetrahedra of degree 2")
    parser.add_argument("--patience", type=int, default=1, help="a factor on the time limits, for a busy machine")
    parser.add_argument("--only", type=int, nargs="+", metavar="NUMBER", help="run these models, and keep their files")
    parser.add_argument("--output", type=Path, default=Path("survey.results"),
                        help="gets the parameter files of each model that fails")
    options = parser.parse_args()
    # Runs on two ranks share the cores with the others.
    os.environ.update(OMPI_MCA_mpi_yield_when_idle="1", OMPI_MCA_hwloc_base_binding_policy="none")
    n_solid = {None: 3 * options.count // 28, 2: 0, 3: options.count}[2 if options.closure else options.dimension]
    counts = {dim: count for dim, count in [(2, options.count - n_solid), (3, n_solid)] if count > 0}
    with ThreadPoolExecutor(int(os.environ.get("FISSURA_JOBS", os.cpu_count() or 1))) as pool:
        pending = {dim: [pool.submit(examine, options, dim, number) for number in numbers(options, dim, count)]
                   for dim, count in counts.items()}
        verdicts = {dim: [job.result() for job in jobs] for dim, jobs in pending.items()}

    print_heading("Models", *(outcome.capitalize() for outcome in OUTCOMES), "Largest error")
    for dim, found in verdicts.items():
        tally = Counter(verdict.outcome for verdict in found)
        print_row(f"{len(found)} in {dim}D", *(tally[outcome] for outcome in OUTCOMES),
                  f"{100 * max(verdict.error for verdict in found):.3g} %")
    n_failed = sum(verdict.outcome not in OUTCOMES[:2] for found in verdicts.values() for verdict in found)
    print(f"\n{sum(map(len, verdicts.values())) - n_failed} passed, {n_failed} failed")
    if n_failed:
        print(f"The parameter files of those that failed are in {options.output}.")
    return 1 if n_failed else 0


if __name__ == "__main__":
    sys.exit(main())
