"""Each CAD file is clamped at one end, pulled and bent at the other, and cracked at its hot spot."""

import argparse
import re
import tempfile
from pathlib import Path

import meshio
import numpy
from numpy.typing import NDArray
from runner import Run, execute, print_heading, print_row, run

Array = NDArray[numpy.float64]
# As shares of the part's length: the clamp and the load; and how far the hot spot keeps from them.
GRIP, CLEAR = 0.08, 0.2
# The flaw's radius, as a share of the part's diagonal.
FLAW = 0.004
FINER = 4
# A lone node of a sliver is no hot spot. So each of the most stressed nodes gets the median of its neighbours.
CANDIDATES, NEIGHBOURS = 200, 60


def block(title: str, *entries: str) -> str:
    return f"subsection {title}\n" + "".join(f"  set {entry}\n" for entry in entries) + "end\n"


def numbers(vector: Array) -> str:
    return ", ".join(repr(float(x)) for x in vector)


def first_error(output: str) -> str:
    return next((line for line in output.splitlines() if line.startswith("Error")), "it takes too long")


def hot_spot(fields: Path, axis: int, low: float, high: float) -> tuple[Array, Array]:
    """The place of the largest principal stress between two coordinates, and its direction."""
    mesh = meshio.read(fields)
    stress = mesh.point_data["stress"]
    tensors = (stress[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]] if stress.shape[1] == 6 else stress).reshape(-1, 3, 3)
    along = mesh.points[:, axis]
    largest = numpy.where((along > low) & (along < high), numpy.linalg.eigvalsh(tensors)[:, 2], -numpy.inf)
    candidates = numpy.argsort(-largest)[:CANDIDATES]
    around = [numpy.argpartition(numpy.linalg.norm(mesh.points - mesh.points[c], axis=1), NEIGHBOURS)[:NEIGHBOURS]
              for c in candidates]
    values, directions = numpy.linalg.eigh(numpy.median(tensors[around], axis=1))
    worst = numpy.argmax(values[:, 2])
    return mesh.points[candidates[worst]].astype(float), directions[worst, :, 2].astype(float)


def inner_points(result: Run) -> Array:
    """By row: the share of the way along its front, the three K and their error; NaN in the last tenths."""
    rows = result.tables["sif"]
    lengths = {row["front"]: float(row["s"]) for row in rows}
    table = numpy.array([[float(row["s"]) / lengths[row["front"]],
                          *(float(row[name]) for name in ("K1", "K2", "K3", "K_error"))] for row in rows])
    table[abs(table[:, 0] - 0.5) > 0.4] = numpy.nan
    return table


def examine(options: argparse.Namespace, part: Path, folder: Path) -> list[str]:
    path = folder / "part.prm"
    text = "set Units = mm N MPa\n" + block("Mesh", "Type = file", f"File = {part.resolve()}") + block(
        "Material steel", "Type = linear elastic", "Young modulus = 2e5", "Poisson ratio = 0.3")
    path.write_text(text + block("Support free", "Type = rigid modes"))
    listed = execute(["timeout", str(options.limit), options.program, str(path), "--validate"], str(folder)).output
    if not (body := re.search(r"Body: .* from \((.*?)\) to \((.*?)\)", listed)):
        return [first_error(listed).replace(str(part.resolve()), "")]
    lower, upper = (numpy.array(corner.split(","), dtype=float) for corner in body.groups())
    axis = int(numpy.argmax(upper - lower))
    length, name = upper[axis] - lower[axis], "xyz"[axis]
    text += (block("Boundary clamp", f"Where = {name} < {lower[axis] + GRIP * length}")
             + block("Boundary end", f"Where = {name} > {upper[axis] - GRIP * length}")
             + block("Support clamp", "Type = displacement", "Boundary = clamp")
             + block("Load end", "Type = traction", "Boundary = end",
                     f"Value = {numbers(numpy.roll(numpy.array([1, 0.05, 0.03]), axis))}"))
    path.write_text(text)
    whole = run(str(path), time_limit=options.limit, program=options.program, kept_in=folder / "whole")
    if whole.status != 0:
        return ["uncracked: " + first_error(whole.output)]
    centre, normal = hot_spot(next((folder / "whole").rglob("*.vtu")), axis, lower[axis] + CLEAR * length,
                              upper[axis] - CLEAR * length)
    radius = FLAW * float(numpy.linalg.norm(upper - lower))
    first = numpy.cross(normal, numpy.eye(3)[numpy.argmin(abs(normal))])
    first *= radius / numpy.linalg.norm(first)
    path.write_text("set ParaView output = none\n" + text
                    + block("Crack flaw", "Type = ellipse", f"Center = {numbers(centre)}",
                            f"First axis = {numbers(first)}", f"Second axis = {numbers(numpy.cross(normal, first))}")
                    + block("Postprocess sif", "Type = g theta", "Front points = 11"))

    def solve(*settings: str) -> Run:
        return run(str(path), settings, time_limit=options.limit, program=options.program)

    cracked = solve()
    if cracked.status != 0:
        return [first_error(cracked.output)]
    found = inner_points(cracked)
    largest = numpy.nanmax(numpy.linalg.norm(found[:, 1:4], axis=1))
    cells = [f"{cracked.summary['dofs']} unknowns", f"{cracked.seconds:.0f} s",
             f"{100 * numpy.nanmax(found[:, 4]) / largest:.2f} %"
             + ", with contact" * ("The lips touch" in cracked.output),
             " ".join(warning[:70] for warning in cracked.summary["warnings"])]
    if options.finer and (finer := solve(f"Analysis/K tolerance={0.01 / FINER}")).status == 0:
        errors = numpy.linalg.norm(inner_points(finer)[:, 1:4] - found[:, 1:4], axis=1)
        of_bar = numpy.nanmax(errors / found[:, 4])
        cells.append(f"{100 * numpy.nanmax(errors) / largest:.2f} %, {of_bar:.2f} of the bar")
    if options.grow:
        path.write_text(path.read_text() + block("Analysis", "Type = fatigue", f"Maximum extension = {8 * radius}")
                        + block("Growth law", "Type = paris", "Coefficient = 3e-13", "Exponent = 3"))
        grown = solve()
        cells.append(grown.summary["notes"]["stop"] if grown.status == 0 else first_error(grown.output))
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(prog="./bootstrap cad", description=__doc__)
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("parts", type=Path, nargs="+", help="STEP, IGES or BREP files")
    parser.add_argument("--finer", action="store_true", help=f"compare K with that at 1/{FINER} of the tolerance")
    parser.add_argument("--grow", action="store_true", help="also grow each flaw to nine times its size")
    parser.add_argument("--limit", type=int, default=1200, help="seconds for one run")
    parser.add_argument("--output", type=Path, help="keeps each part's parameter file")
    options = parser.parse_args()
    print_heading("Part", "Size, or failure", "Time", "Error bar", "Warnings", *["Change"] * options.finer,
                  *["Growth"] * options.grow)
    for part in options.parts:
        with tempfile.TemporaryDirectory() as scratch:
            folder = options.output.resolve() / part.stem if options.output else Path(scratch)
            folder.mkdir(parents=True, exist_ok=True)
            print_row(part.name, *examine(options, part, folder))


if __name__ == "__main__":
    main()
