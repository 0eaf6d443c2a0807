"""compare.py FISSURA [STUDY...]: times whole processes side by side, and prints the tables of doc/performance.md."""

import json
import sys
import tempfile
import timeit
from pathlib import Path
from typing import Callable, TypeVar

import numpy
import parts
from calculix import set_in_calculix
from code_aster import EDGE_K1, aster
from cubes import write_cube
from runner import BENCHMARKS, Process, Run, execute, print_heading, print_row, solved

Timed = TypeVar("Timed", bound=Process)


def fastest(measure: Callable[[], Timed]) -> Timed:
    """The best of three."""
    return min((measure() for _ in range(3)), key=lambda result: result.seconds)


def plate(cells: list[int], radius: float, settings: tuple[str, ...] = (), ranks: int = 1) -> Run:
    sizes = ", ".join(f"{name}={n}" for name, n in zip(["nx", "ny", "nz"][-len(cells):], cells))
    case = "speed/plate.prm" if len(cells) == 3 else "speed/section.prm"
    return solved(case, [f"Constants={sizes}, radius={radius}", *settings], ranks)


def k1_error(result: Run) -> float:
    """Of the mean along the front, which is what GetFEM's script gives, in per cent."""
    values = result.column("sif", "K1")
    return 100 * (sum(values) / len(values) / EDGE_K1 - 1)


def compare_with_getfem(label: str, options: list[str], ours: Callable[[], Run]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        script = str(BENCHMARKS / "speed" / "getfem_edge_crack.py")
        rounds = [(execute(["/usr/bin/python3", script, *options], folder), ours()) for _ in range(3)]
    peer, one = (min(runs, key=lambda run: run.seconds) for runs in zip(*rounds))
    print_row(label, one.summary["dofs"], f"{peer.seconds:.1f} s", f"{one.seconds:.1f} s",
              f"{peer.seconds / one.seconds:.1f}",
              f"{one.peak_mb / peer.peak_mb:.2f}", f"{k1_error(one):+.3f} %",
              f"{json.loads(peer.output.splitlines()[-1])['error_percent']:+.3f} %")


def getfem() -> None:
    print_heading("Mesh, radius", "Unknowns", "GetFEM", "Fissura", "Speed-up", "Memory ratio",
                  "Error in K1", "GetFEM's")
    for cells, radius in [([5, 31, 51], 1), ([10, 63, 103], 1), ([301, 901], 0.2)]:
        options = ["--dim", str(len(cells)), "--cells", *map(str, cells), "--enrichment-radius", str(radius)]
        compare_with_getfem(" × ".join(map(str, cells)) + f", {radius}", options,
                            lambda: plate(cells, radius))
    with tempfile.TemporaryDirectory() as folder:
        mesh = str(Path(folder, "plate.msh"))
        execute(["gmsh", "-3", "-format", "msh22", "-o", mesh, str(BENCHMARKS / "speed" / "plate.geo")], folder)
        compare_with_getfem("Gmsh tetrahedra, 1", ["--dim", "3", "--mesh", mesh],
                            lambda: solved("speed/unstructured.prm", [f"Mesh/File={mesh}"]))


def scaling() -> None:
    print_heading("Case", "Most unknowns", "Size ratios", "Time ratios", "Memory ratios", "Iterations")
    iterative = "Solver/Type=iterative"
    cut = ("Crack edge/Tangent level set=none", "Support ends/Type=displacement", "Support ends/Boundary=z min, z max")
    solid, flat = [[4, 25, 61], [9, 55, 137], [20, 119, 265]], [[57, 171], [181, 541], [573, 1719]]
    cases = [
        ("3D, degree 1", solid, 0.3, ()),
        ("2D, degree 1", flat, 0.1, ()),
        ("2D, degree 2", [[29, 85], [91, 271], [287, 859]], 0.1, ("Mesh/Degree=2",)),
        ("3D, degree 2", [[2, 11, 31], [4, 27, 67], [10, 59, 131]], 0, ("Mesh/Degree=2",)),
        ("Tetrahedra", solid, 0.3, ("Mesh/Cells=simplex",)),
        ("Tetrahedra, degree 2", [[2, 11, 31], [4, 27, 67], [10, 59, 125]], 0, ("Mesh/Cells=simplex", "Mesh/Degree=2")),
        ("ν = 0.49", solid, 0.3, ("Material steel/Poisson ratio=0.49",)),
        ("Fully cut", solid, 0.3, (*cut, "Load pull/Boundary=y max")),
        ("Slivers of 1e-5", [[nx, ny, nz - 1] for nx, ny, nz in solid], 0.3,
         ("Crack edge/Normal level set=z - 15.00001",)),
    ]
    for label, meshes, radius, settings in cases:
        runs = [plate(cells, radius, (iterative, *settings)) for cells in meshes]
        growth = [(b.summary["dofs"] / a.summary["dofs"], b.seconds / a.seconds, b.peak_mb / a.peak_mb)
                  for a, b in zip(runs, runs[1:])]
        print_row(label, runs[-1].summary["dofs"], *(f"{a:.1f}, {b:.1f}" for a, b in zip(*growth)),
                  ", ".join(str(run.summary["linear_iterations"]) for run in runs))
    for cells, radius in [([10, 63, 103], 0.3), ([301, 901], 0.1)]:
        counts = [plate(cells, radius, ranks=ranks).summary["linear_iterations"] for ranks in (1, 2, 4, 8)]
        print(f"\n{len(cells)}D: iterations on 1, 2, 4 and 8 ranks: {counts}")


def ml() -> None:
    print_heading("Case", "Unknowns", "Ranks", "Our cycles", "ML's", "ML's time to solve over ours", "Its memory",
                  "Difference in K1")
    cases = [("Hexahedra, degree 1", [7, 45, 81], 0.5, ()), ("Quadrilaterals, degree 1", [201, 601], 0.2, ()),
             ("Tetrahedra, degree 2", [3, 21, 41], 0, ("Mesh/Cells=simplex", "Mesh/Degree=2"))]
    for label, cells, radius, settings in cases:
        for ranks in (1, 2):
            own, theirs = (fastest(lambda: plate(cells, radius, (*settings, solver), ranks))
                           for solver in ("Solver/Type=iterative", "Solver/Preconditioner=ml"))
            difference = max(abs(a / b - 1) for a, b in zip(theirs.column("sif", "K1"), own.column("sif", "K1")))
            print_row(label, own.summary["dofs"], ranks, own.summary["linear_iterations"],
                      theirs.summary["linear_iterations"],
                      f"{theirs.summary['seconds']['solve'] / own.summary['seconds']['solve']:.1f}",
                      f"{theirs.peak_mb / own.peak_mb:.1f}", f"{difference:.0e}")


def nonlinear() -> None:
    print_heading("Case", "Unknowns", "Newton steps", "Iterations in each", "Time over the direct solver's",
                  "Memory over its", "Difference in G")
    for label, name in [("Friction", "contact"), ("Plasticity", "plastic")]:
        direct, iterative = (solved(f"speed/plate_{name}.prm", ["Constants=nx=7, ny=45, nz=81, radius=0",
                                                                f"Solver/Type={solver}"])
                             for solver in ("direct", "iterative"))
        steps = iterative.summary["newton_iterations"]
        difference = max(abs(a / b - 1) for a, b in zip(iterative.column("sif", "G"), direct.column("sif", "G")))
        print_row(label, iterative.summary["dofs"], steps, round(iterative.summary["linear_iterations"] / steps),
                  f"{iterative.seconds / direct.seconds:.2f}", f"{iterative.peak_mb / direct.peak_mb:.2f}",
                  f"{difference:.0e}")


def roofline() -> None:
    """What one core of this machine can stream and multiply."""
    vector, matrix = numpy.ones(50_000_000), numpy.ones((2000, 2000))
    streaming = min(timeit.repeat(lambda: vector @ vector, number=1, repeat=5))
    multiplying = min(timeit.repeat(lambda: matrix @ matrix.copy(), number=1, repeat=5))
    print(f"\nOne core reads {vector.nbytes / streaming / 1e9:.0f} GB/s, and does "
          f"{2 * 2000 ** 3 / multiplying / 1e9:.0f} Gflop/s in dense products.")


def costs() -> None:
    print_heading("Run", "Against", "Time ratio")

    def ratio(label: str, base: str, first: Process, second: Process) -> None:
        print_row(f"{label}: {first.seconds:.1f} s", f"{base}: {second.seconds:.1f} s",
                  f"{first.seconds / second.seconds:.2f}")

    ratio("SSNV185 G", "no contact", fastest(lambda: solved("ssnv185/g.prm")),
          fastest(lambda: solved("speed/g_without_contact.prm")))

    runs = {n: solved("speed/growth.prm", [f"Analysis/Advances={n}"]) for n in (0, 25, 75, 100)}
    total = {n: result.summary["seconds"]["total"] for n, result in runs.items()}
    early, late = (total[25] - total[0]) / 25, (total[100] - total[75]) / 25
    print_row(f"Advances 76 to 100: {late:.3f} s each", f"1 to 25: {early:.3f} s each", f"{late / early:.2f}")
    print_row(f"One of those: {late:.3f} s", f"a fresh solve, start-up left out: {total[0]:.3f} s",
              f"{late / total[0]:.2f}")
    print(f"\nPeak memory after 25 and 100 advances: {runs[25].peak_mb:.0f} and {runs[100].peak_mb:.0f} MB")


def reading() -> None:
    print_heading("Format", "Size ratio", "Time ratio", "Memory ratio")
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("msh", "unv", "inp", "bdf", "cdb", "frd", "vtu"):
            results, sizes = [], []
            for n in (26, 56):
                mesh = Path(folder, f"{n}.{suffix}")
                write_cube(mesh, n)
                command = [str(Path(sys.argv[1]).resolve()), str(BENCHMARKS / "speed" / "read_mesh.prm"), "--validate"]
                results.append(fastest(lambda: execute([*command, "--set", f"Mesh/File={mesh}"], folder)))
                sizes.append(n ** 3)
                if results[-1].status != 0:
                    sys.exit(results[-1].output)
            print_row(suffix, f"{sizes[1] / sizes[0]:.1f}", f"{results[1].seconds / results[0].seconds:.1f}",
                      f"{results[1].peak_mb / results[0].peak_mb:.1f}")


def calculix() -> None:
    """Each code on the coarsest mesh of its series that is within 1 %, with 10 steps to the peak."""
    print_heading("Code", "Mesh", "Error in J", "Error in the mouth opening", "Time")

    def is_accurate(code: str, mesh: str, seconds: float, j: float, mouth: float) -> bool:
        errors = [100 * (j / 31529 - 1), 100 * (mouth / 485.73e-6 - 1)]
        print_row(code, mesh, *(f"{error:+.2f} %" for error in errors), f"{seconds:.2f} s")
        return all(abs(error) < 1 for error in errors)

    for rings in range(4, 40, 2):
        if is_accurate("CalculiX", f"half model, {rings} rings", *set_in_calculix(rings)):
            break
    for levels in range(6):
        result = fastest(lambda: solved("speed/set.prm", [f"Mesh/Front refinements={levels}"]))
        j, mouth = result.column("sif", "G")[-1], result.column("opening", "opening")[-2]
        if is_accurate("Fissura", f"{levels} front refinements", result.seconds, j, mouth):
            break


if __name__ == "__main__":
    STUDIES = {study.__name__: study for study in (
        parts.parts, parts.accuracy, parts.contact, parts.growth, parts.tolerance, aster, getfem, ml, scaling,
        parts.ranks, parts.large, nonlinear, roofline, costs, reading, calculix)}
    if unknown := [name for name in sys.argv[2:] if name not in STUDIES]:
        sys.exit(f"Unknown: {', '.join(unknown)}. The studies are {', '.join(STUDIES)}.")
    for name in sys.argv[2:] or [name for name in STUDIES if name != "large"]:
        STUDIES[name]()
