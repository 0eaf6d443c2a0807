"""Service loads: fields from CalculiX, residual stress, missions, and what they cost."""

import math
import random
import sys
from pathlib import Path
from typing import Iterator

from runner import BENCHMARKS, Findings, Run, execute, judge_studies, solved

LUG = BENCHMARKS.parent / "parameter_files" / "lug"


def apart(these: list[float], those: list[float]) -> float:
    return max(abs(a / b - 1) for a, b in zip(these, those, strict=True))


def lug(folder: Path) -> Findings:
    if (made := execute([sys.executable, str(LUG / "global.py")], str(folder))).status != 0:
        sys.exit(made.output)
    field = f"Field global/File={folder / 'global.frd'}"
    points = "Postprocess sif/Front points=11"
    first = [points, "Analysis/Advances=0"]
    direct = solved(str(LUG / "direct.prm"), first).column("sif", "K1")
    yield "K from the uncracked stress", apart(solved(str(LUG / "uncracked.prm"), [field, *first]).column("sif", "K1"),
                                               direct), 0.015
    yield "K from a submodel", apart(solved(str(LUG / "submodel.prm"), [field, points]).column("sif", "K1"),
                                     direct), 0.015
    lives = [solved(str(LUG / "uncracked.prm"), [field]), solved(str(LUG / "direct.prm"))]
    life, direct_life = (result.summary["life"]["cycles"] for result in lives)
    yield f"Life from the uncracked stress, {life:.6g} against {direct_life:.6g}", abs(life / direct_life - 1), 0.05


def residual(_: Path) -> Findings:
    """Weight functions: the integral of s sqrt((a + x) / (a - x) / (pi a)) on a centre crack, and that of
    2 s r / sqrt((a^2 - r^2) pi a) on a penny (Tada, Paris and Irwin)."""
    centre = [math.sqrt(math.pi) * (0.75 + side * 0.15) for side in (-1, 1)]
    for name, exact in (("centre", centre), ("penny", [4 / (3 * math.sqrt(math.pi))])):
        pressed = solved(f"service/{name}_pressed.prm")
        stressed = solved(f"service/{name}_residual.prm")
        for ring in ("small", "middle", "large"):
            k = stressed.column(ring, "K1")
            yield f"{name}, {ring} ring: against lip pressure", apart(k, pressed.column(ring, "K1")), 0.003
            yield (f"{name}, {ring} ring: against the weight function",
                   apart(sorted(k), exact * (len(k) // len(exact))), 0.01)


def closed_cycles(history: list[float]) -> Iterator[tuple[float, float]]:
    """Rainflow by the four-point rule, from the highest value of a repeating history back to it."""
    start = history.index(max(history))
    stack: list[float] = []
    for value in history[start:] + history[:start + 1]:
        if len(stack) > 1 and (stack[-1] - stack[-2]) * (value - stack[-1]) >= 0:
            stack.pop()
        stack.append(value)
        while len(stack) > 3 and abs(stack[-2] - stack[-3]) <= min(abs(stack[-1] - stack[-2]),
                                                                   abs(stack[-3] - stack[-4])):
            yield min(stack[-3:-1]), max(stack[-3:-1])
            del stack[-3:-1]
    yield min(stack), max(stack)


def write_mission(folder: Path, n_states: int) -> tuple[list[str], list[list[float]]]:
    draw = random.Random(1)
    states = [[round(0.5 + 0.4 * math.sin(i / (2 + load) + load) + draw.uniform(-0.2, 0.2), 4) for load in range(4)]
              for i in range(n_states)]
    (folder / "mission.csv").write_text("\n".join(["pull,bend,tilt,lips", *(",".join(map(str, s)) for s in states)]))
    return [f"Analysis/Mission={folder / 'mission.csv'}"], states


def mission(folder: Path) -> Findings:
    settings, states = write_mission(folder, 500)
    result = solved("service/mission.prm", settings)
    worst = 0.0
    for point in result.tables["fronts"]:
        k = {row["load"]: float(row["K1"]) for row in result.tables["load_cases"]
             if (row["advance"], row["s"]) == (point["advance"], point["s"])}
        history = [sum(factor * k[name] for factor, name in zip(state, ("pull", "bend", "tilt", "lips")))
                   for state in states]
        growth = sum(3e-13 * (high - max(low, 0)) ** 3 for low, high in closed_cycles(history) if high > 0)
        per_block = result.summary["life"]["cycles"] / result.summary["life"]["blocks"]
        worst = max(worst, abs(float(point["rate"]) * per_block / growth - 1))
    yield "Growth in a mission against an independent count, at every point", worst, 0.005


def fastest(case: str, settings: list[str]) -> Run:
    return min((solved(case, settings) for _ in range(3)), key=lambda result: result.seconds)


def mission_cost(folder: Path) -> Findings:
    one, four = fastest("service/mission.prm", []), fastest("service/mission.prm", write_mission(folder, 100_000)[0])
    yield f"4 loads and 100 000 states over one load ({one.seconds:.1f} s)", four.seconds / one.seconds, 2.5


def write_field(path: Path, n: int) -> None:
    """A stress on n^3 hexahedra around the bar of mission.prm."""
    side = range(n + 1)
    corners = [(i * (n + 1) + j) * (n + 1) + k for i, j, k in
               ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1))]
    arrays = {
        "points": (f"{20 * i / n:g} {20 * j / n:g} {60 * k / n:g}" for i in side for j in side for k in side),
        "stress": (f"0 0 {100 - 50 * i / n:g} 0 0 0" for i in side for _ in range((n + 1) ** 2)),
        "connectivity": (" ".join(str((i * (n + 1) + j) * (n + 1) + k + corner) for corner in corners)
                         for i in range(n) for j in range(n) for k in range(n)),
        "offsets": map(str, range(8, 8 * n ** 3 + 1, 8)), "types": ["12"] * n ** 3}

    def array(name: str, kind: str, components: int = 1) -> str:
        return (f'<DataArray Name="{name}" type="{kind}" NumberOfComponents="{components}" format="ascii">\n'
                + "\n".join(arrays[name]) + "\n</DataArray>")

    path.write_text(f'<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="{(n + 1) ** 3}" '
                    f'NumberOfCells="{n ** 3}"><Points>{array("points", "Float64", 3)}</Points><Cells>'
                    + array("connectivity", "Int32") + array("offsets", "Int32") + array("types", "UInt8")
                    + f'</Cells><PointData>{array("stress", "Float64", 6)}</PointData></Piece></UnstructuredGrid>'
                    "</VTKFile>")


def field_cost(folder: Path) -> Findings:
    seconds = []
    for n in (4, 63, 100):
        write_field(folder / "field.vtu", n)
        seconds.append(fastest("service/field.prm", [f"Field global/File={folder / 'field.vtu'}"]).seconds)
    quarter, million = (value - seconds[0] for value in seconds[1:])
    yield f"Time for each cell of a field, a million ({million:.1f} s) over a quarter of it", million / quarter / 4, 1.5


if __name__ == "__main__":
    sys.exit(judge_studies([lug, residual, mission, mission_cost, field_cost]))
