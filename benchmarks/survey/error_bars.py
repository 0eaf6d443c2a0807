"""The survey of error bars: the shapes of the survey of identities, each against a much finer run of itself."""

import argparse
import math
import shutil
import statistics
import tempfile
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from pathlib import Path

from identities import LEAST_SHARE
from models import Model, draw_model
from runner import Run, print_heading, print_row, run

# The reference's tolerances are 1/100 of the default in 2D and 1/4 in 3D, and 1/10 for a life.
FINER = {2: ["Analysis/K tolerance=1e-4"], 3: ["Analysis/K tolerance=2.5e-3", "Analysis/Maximum unknowns=7e5"]}
FINER_LIFE = ["Analysis/Life tolerance=2e-3", "Analysis/K tolerance=1e-3"]
TIME_LIMIT = {2: 120, 3: 600}
# A bar must cover the error so often, and never be under the second share of it. Its median must be under so many
# times the error, or else be under the last share of the result.
LEAST_COVERED, LEAST_BAR, MOST_MEDIAN, NEGLIGIBLE = 0.97, 0.5, 3, 1e-3


@dataclass
class Point:
    """The error and its bar, as shares of the result."""
    error: float
    bar: float


def points_of_k(own: Run, finer: Run) -> list[Point]:
    def k(row: dict[str, str]) -> list[float]:
        return [float(row[mode]) for mode in ("K1", "K2", "K3")]

    floor = LEAST_SHARE * max(math.hypot(*k(row)) for row in finer.tables["sif"])
    return [Point(math.dist(k(row), k(true)) / (size := max(math.hypot(*k(true)), floor)), float(row["K_error"]) / size)
            for row, true in zip(own.tables["sif"], finer.tables["sif"], strict=True)]


def points_of_life(own: Run, finer: Run) -> list[Point]:
    life, true = own.summary["life"], finer.summary["life"]
    return [Point(abs(life["cycles"] / true["cycles"] - 1), life["relative_error"])] if true["cycles"] else []


def examine(options: argparse.Namespace, dim: int, number: int) -> list[Point] | None:
    """None if a run fails. Every other model is the twin, with its other loads, units and ranks."""
    model: Model = replace(draw_model(options.seed, dim, number, options.grow), is_static=not options.grow)
    name = ["pulled", "twin"][number % 2]
    with tempfile.TemporaryDirectory() as folder:
        path = str(model.write(name, Path(folder)))
        limit = options.patience * TIME_LIMIT[dim]
        own = run(path, ranks=model.runs()[name].ranks, time_limit=limit)
        finer = run(path, FINER_LIFE if options.grow else FINER[dim], time_limit=limit)
        failed = [result for result in (own, finer) if result.status != 0]
        points = None if failed else (points_of_life if options.grow else points_of_k)(own, finer)
        if points is None or options.only or any(point.error > point.bar for point in points):
            shutil.copytree(folder, options.output / model.name, dirs_exist_ok=True)
    worst = max(points or [], key=lambda point: point.error / point.bar, default=None)
    print(f"{model.name} ({name}; {model.describe()}; {own.seconds:.0f} s and {finer.seconds:.0f} s): "
          + (failed[0].output.splitlines()[-1] if failed else "no life" if worst is None
             else f"{100 * worst.error:.3g} % with a bar of {100 * worst.bar:.3g} %"), flush=True)
    return points


def draw(found: dict[int, list[Point]], subject: str, path: Path) -> None:
    from matplotlib.figure import Figure  # only this survey needs it
    figure = Figure(figsize=(5, 4.6), layout="constrained")
    axes = figure.subplots()
    for dim, points in found.items():
        axes.loglog([100 * p.error for p in points], [100 * p.bar for p in points], ".", markersize=4, alpha=0.6,
                    label=f"{dim}D")
    ends = [1e-4, 30]
    axes.loglog(ends, ends, "k-", linewidth=1, label="bar = error")
    axes.loglog(ends, [LEAST_BAR * end for end in ends], "k:", linewidth=1, label="half of that")
    axes.set(xlim=ends, ylim=ends, xlabel=f"error of {subject} against a finer run (%)", ylabel="error bar (%)")
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def survey(options: argparse.Namespace, counts: dict[int, int], pool: Executor) -> int:
    """Returns how many runs and requirements failed."""
    pending = {dim: [pool.submit(examine, options, dim, number) for number in options.only or range(count)]
               for dim, count in counts.items()}
    results = {dim: [job.result() for job in jobs] for dim, jobs in pending.items()}
    found = {dim: [point for points in models for point in points or []] for dim, models in results.items()}
    n_failed = 0
    print_heading("Models", "Failed", "Points", "Covered", "Largest error over bar", "Median bar",
                  "Median bar over error")
    for dim, points in found.items():
        covered = statistics.fmean(point.error <= point.bar for point in points)
        worst, bar = max(point.error / point.bar for point in points), statistics.median(p.bar for p in points)
        excess = statistics.median(point.bar / point.error if point.error else math.inf for point in points)
        print_row(f"{len(results[dim])} in {dim}D", results[dim].count(None), len(points), f"{100 * covered:.1f} %",
                  f"{worst:.2f}", f"{100 * bar:.2g} %", f"{excess:.1f}")
        n_failed += (results[dim].count(None) + (covered < LEAST_COVERED) + (worst > 1 / LEAST_BAR)
                     + (excess > MOST_MEDIAN and bar > NEGLIGIBLE))
    options.output.mkdir(parents=True, exist_ok=True)
    draw(found, "the life" if options.grow else "K", options.output / "coverage.png")
    return n_failed
