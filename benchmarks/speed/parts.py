"""Real parts at default settings; and how the cost grows with contact, size and ranks."""

import math
import os
import statistics
import sys

import numpy
from runner import Run, print_heading, print_row, solved

PARTS = ("hole", "cylinder", "bar", "lug", "penny_friction")
# A pair of runs is repeated until it has taken this long, but at most three times.
PATIENCE = 40
NO_FIELDS = "ParaView output=none"
PHASES = {"Assembly": "assembly", "Solve": "solve", "K": "postprocess"}


def part(name: str, *settings: str, ranks: int = 1, program: str = "") -> Run:
    return solved(f"speed/parts/{name}.prm", settings, ranks, program)


def in_turn(first: tuple[str, ...], second: tuple[str, ...], ranks: int = 1, program: str = "") -> tuple[Run, Run]:
    """The quickest run of each, where they alternate. `ranks` and `program` are for the second."""
    pairs: list[tuple[Run, Run]] = []
    while len(pairs) < 3 and sum(a.seconds + b.seconds for a, b in pairs) < PATIENCE:
        pairs.append((part(*first), part(*second, ranks=ranks, program=program)))
    return (min((pair[0] for pair in pairs), key=lambda run: run.seconds),
            min((pair[1] for pair in pairs), key=lambda run: run.seconds))


def parts() -> None:
    """If FISSURA_BASELINE names another build of the program, the two take turns."""
    baseline = os.environ.get("FISSURA_BASELINE", "")
    print_heading("Part", "Unknowns", *PHASES, "Rest", "All", "Memory",
                  *(["Time over the baseline's"] if baseline else []))
    for name in (*PARTS, "twisted"):
        now, other = in_turn((name,), (name,), program=baseline)
        phases = [now.summary["seconds"][key] for key in PHASES.values()]
        print_row(name, now.summary["dofs"], *(f"{t:.1f} s" for t in (*phases, now.seconds - sum(phases), now.seconds)),
                  f"{now.peak_mb:.0f} MB", *([f"{now.seconds / other.seconds:.2f}"] if baseline else []))


def error_against(run: Run, reference: Run) -> float:
    """The largest in K1, in per cent, but for the last tenth at either end."""
    length = reference.column("sif", "s")[-1]
    s, k = numpy.array(run.column("sif", "s")), numpy.array(run.column("sif", "K1"))
    errors = k / numpy.interp(s, reference.column("sif", "s"), reference.column("sif", "K1")) - 1
    return float(100 * max(abs(errors[abs(s / length - 0.5) < 0.401])))


def error_of_penny(run: Run) -> float:
    """In the sliding K, against the closed form for an infinite body (Kassir and Sih, 1966)."""
    angle = 2 * math.pi / 9
    peak = 400 * math.cos(angle) * (math.sin(angle) - 0.3 * math.cos(angle)) / math.sqrt(math.pi) / 1.7
    return 100 * max(math.hypot(abs(k2) / peak - math.sqrt(max(1 - y * y, 0)), abs(k3) / peak - 0.7 * y)
                     for y, k2, k3 in zip(*(run.column("sif", name) for name in ("y", "K2", "K3"))))


def accuracy() -> None:
    print_heading("Part", "Against", "Error in K")
    for name in PARTS[:-1]:
        plain = part(name)
        fine = part(name, "Analysis/K tolerance=2.5e-3", "Analysis/Maximum unknowns=1.5e6", NO_FIELDS,
                    "Postprocess sif/Front points=101")
        if fine.summary["dofs"] < 2 * plain.summary["dofs"]:
            sys.exit(f"{name}: the reference was not refined.")
        print_row(name, f"{fine.summary['dofs']} unknowns", f"{error_against(plain, fine):.2f} %")
    print_row(PARTS[-1], "the closed form", f"{error_of_penny(part(PARTS[-1])):.2f} %")


def contact() -> None:
    print_heading("Penny", "Unknowns", "Solver", "With friction", "Over free lips: time", "Memory")
    tetrahedra = ("Mesh/Cells=simplex", "Mesh/Degree=2", "Mesh/Front refinements=automatic")
    for label, settings in (("Hexahedra, degree 1", ()), ("Tetrahedra, degree 2", tetrahedra)):
        rough, free = in_turn(("penny_friction", *settings), ("penny_free", *settings))
        print_row(label, rough.summary["dofs"], "direct" if free.summary["linear_iterations"] < 7 else "iterative",
                  f"{rough.seconds:.1f} s", f"{rough.seconds / free.seconds:.2f}",
                  f"{rough.peak_mb / free.peak_mb:.2f}")


def growth() -> None:
    print_heading("Run", "Against", "Ratio")
    for case in ("lives/corner.prm", "lives/surface.prm"):
        fresh, grown = (min((solved(case, [f"Analysis/Advances={n}"]) for _ in range(2)), key=lambda run: run.seconds)
                        for n in (0, 4))
        advance = (grown.seconds - fresh.seconds) / 4
        print_row(f"An advance of `{case}`: {advance:.1f} s", f"a fresh run: {fresh.seconds:.1f} s",
                  f"{advance / fresh.seconds:.2f}")


def tolerance() -> None:
    print_heading("`K tolerance = 1e-2` on", "Unknowns", "Met", "Time over that with `none`")
    for name, limit in (("hole", "4e5"), ("arc_friction", "automatic")):
        adapted, plain = in_turn((name, "Analysis/K tolerance=1e-2", f"Analysis/Maximum unknowns={limit}"),
                                 (name, "Analysis/K tolerance=none"))
        print_row(name, adapted.summary["dofs"], "no" if "is not met" in adapted.output else "yes",
                  f"{adapted.seconds / plain.seconds:.1f}")


def ranks() -> None:
    one, two = in_turn(("cylinder",), ("cylinder",), ranks=2)
    print(f"\nOn `cylinder`, two ranks are {one.seconds / two.seconds:.2f} times as fast as one, or "
          f"{one.summary['seconds']['total'] / two.summary['seconds']['total']:.2f} once they have started.")
    print_heading("Ranks", "Unknowns", "Iterations", "Largest rank's memory above the program's", "Falls by")
    before = math.nan
    for n in (1, 2, 4, 8):
        own = solved("speed/section.prm", ["Constants=ny=5, nz=9, radius=0"], n).summary["peak_memory_mb"]
        run = part("hole", "Mesh/Global refinements=2", NO_FIELDS, ranks=n)
        memory = run.summary["peak_memory_mb"] - own
        print_row(n, run.summary["dofs"], run.summary["linear_iterations"], f"{memory:.0f} MB",
                  f"{before / memory:.2f}" if n > 1 else "")
        before = memory


def large() -> None:
    """It needs 20 GB."""
    run = solved("speed/plate.prm", ["Constants=nx=3, ny=27, nz=79, radius=0", "Mesh/Cells=simplex", "Mesh/Degree=2",
                                     "Mesh/Global refinements=2", NO_FIELDS], 2)
    print(f"\n{run.summary['dofs']} unknowns on 2 ranks: {run.seconds:.0f} s, {run.summary['total_memory_mb']:.0f} MB, "
          f"{run.summary['linear_iterations']} iterations, K1 = {statistics.mean(run.column('sif', 'K1')):.6g}. "
          f"Seconds: { {name: round(t) for name, t in run.summary['seconds'].items()} }")
