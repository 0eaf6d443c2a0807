"""A model as features build it and changes rewrite it, and its input files."""

import math
import subprocess
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random
from typing import Iterable, Sequence

from bodies import Body
from deck import INTENSITY, LENGTH, NONE, Block, Entry, factor, value
from views import View, block, gmsh_script, grid_mesh

# The nominal stress of all opening loads together, and the material, in mm, N, MPa, K and s.
NOMINAL, YOUNG, POISSON, EXPANSION, MASS = 100.0, 2e5, 0.3, 1e-5, 8e-9
# A short life is growth by this share of the crack's length, in about so many cycles.
GROWTH, CYCLES = 0.15, 5000
# Lives are cut off here, since a retardation takes every cycle in turn.
MOST_CYCLES = 1000 * CYCLES
FIELD_POINTS = 7


@dataclass
class Cycle:
    # `ratio`, `history`, `cycles` or `mission`.
    form: str
    # The factors on the cyclic loads in one block, and those of the loads that have their own in a mission.
    series: list[float]
    own_series: dict[str, list[float]] = field(default_factory=dict)
    # How many of the first run's blocks one of these is.
    repeats: int = 1
    # For the form `cycles`: maximum, minimum and count.
    counted: list[tuple[float, float, int]] = field(default_factory=list)


@dataclass
class Case:
    features: frozenset[str]
    random: Random
    body: Body
    view: View = field(default_factory=View)
    hypothesis: str = "3d"
    blocks: list[Block] = field(default_factory=list)
    cycle: Cycle | None = None
    # Of a Growth law's table: the range of K, the rate, and perhaps R.
    rates: list[tuple[float, ...]] = field(default_factory=list)
    uses_fields: bool = False
    # With `Units`, and tables as an export has them: in other units and another order, under a title.
    has_exports: bool = False
    is_from_step: bool = False
    # The seed by which the blocks are shuffled, if they are.
    order: int = 0
    is_resumed: bool = False
    # The life comes from the analysis `life`, after this fatigue run; or after one of plain cycles under Paris's law.
    is_replayed: bool = False
    replays_plain_run: bool = False

    def has(self, *names: str) -> bool:
        return not self.features.isdisjoint(names)

    @property
    def dim(self) -> int:
        return 3 if self.body.part.thickness else 2

    @property
    def length(self) -> float:
        return self.body.cracks.length

    @property
    def nominal_k(self) -> float:
        return NOMINAL * math.sqrt(math.pi * self.length)

    def nominal_rate(self, k: float) -> float:
        """The cubic law that all others stay near. The parts about double the nominal K."""
        return GROWTH * self.length / CYCLES * (k / (2 * self.nominal_k)) ** 3

    def set(self, kind: str, name: str = "", /, **entries: Entry) -> Block:
        """Opens a block, or opens it again."""
        found = next((other for other in self.blocks if (other.kind, other.name) == (kind, name)), None)
        if not found:
            self.blocks.append(found := Block(kind, name, origin=name))
        found.entries.update(entries)
        return found

    def all(self, kind: str, *types: str) -> list[Block]:
        return [each for each in self.blocks if each.kind == kind and (not types or each.entries.get("Type") in types)]

    def remove(self, kind: str) -> None:
        self.blocks = [each for each in self.blocks if each.kind != kind]

    def cyclic_loads(self) -> list[Block]:
        return [each for each in self.all("Load") + self.all("Support") if each.entries.get("Cycling") != "steady"
                and each.entries["Type"] != "residual stress" and (each.kind == "Load" or "Value" in each.entries)]


def export_of(heading: str) -> tuple[str, float]:
    """The unit that an export gives a column, and its size in mm, N and MPa. A `value` may be of any kind."""
    if heading in ("x", "y", "ux", "uy", "uz", "da/dN"):
        return "in", 25.4
    if heading in ("sxx", "syy", "szz", "sxy", "syz", "sxz"):
        return "Pa", 1e-6
    return {"dK": ("MPa m^0.5", math.sqrt(1000)), "time": ("ms", 1), "value": ("-", 1), "count": ("-", 1)}.get(
        heading, ("%", 0.01))


def write_table(case: Case, path: Path, headings: Iterable[str], rows: Iterable[Sequence[float]]) -> str:
    if not case.has_exports:
        path.write_text("".join(", ".join(map(str, row)) + "\n" for row in [headings, *rows]))
        return path.name
    names, numbers = list(headings), [list(row) for row in rows]
    if "x" not in names and "dK" not in names:
        names, numbers = [*names, "time"], [[*row, i] for i, row in enumerate(numbers)]
    lines = [[f"{name} [{export_of(name)[0]}]" for name in names]]
    lines += [[f"{number / export_of(name)[1]:.15e}".replace(".", ",") for name, number in zip(names, row)]
              for row in reversed(numbers)]
    path.write_text("Export 7\n\n" + "".join(";".join(reversed(line)) + "\r\n" for line in lines), "utf-16")
    return path.name


def cycle_entries(case: Case, path: Path) -> dict[str, object]:
    cycle = case.cycle
    if not cycle:
        return {}
    if cycle.form == "ratio":
        return {"Load_ratio": min(cycle.series)}
    if cycle.form == "history":
        return {"Load_history": write_table(case, path, ["factor"], zip(cycle.series))}
    if cycle.form == "cycles":
        return {"Load_history": write_table(case, path, ["maximum", "minimum", "count"], cycle.counted)}
    columns = {load.name: cycle.own_series.get(load.origin, cycle.series) for load in case.cyclic_loads()}
    return {"Mission": write_table(case, path, columns, zip(*columns.values()))}


def as_field(case: Case, load: Block, path: Path) -> list[Block]:
    """The load, and a Field of its value at a grid of points around the body."""
    lower, upper = case.body.bounds()
    shares = [1.2 * i / (FIELD_POINTS - 1) - 0.1 for i in range(FIELD_POINTS)]
    points = [lower + complex(s * (upper - lower).real, t * (upper - lower).imag) for s in shares for t in shares]
    view = case.view
    rows = [[view.place(p).real, view.place(p).imag, *load.value().at(p, view, case.dim)] for p in points]
    names = ["value"] if len(rows[0]) == 3 else ["sxx", "syy", "szz", "sxy", "syz", "sxz"][:len(rows[0]) - 2]
    entries = {key: entry for key, entry in load.entries.items() if key != "Value"}
    if load.kind == "Support":
        names, entries["Field_has_the_cracks"] = ["ux", "uy", "uz"][:case.dim], "true"
    table = write_table(case, path, ["x", "y", *names], rows)
    return [replace(load, entries={**entries, "Field": load.name}),
            Block("Field", load.name, {"File": table, "Quantity": ", ".join(names)})]


def geometry(case: Case, folder: Path, name: str) -> list[str]:
    part, view = case.body.part, case.view
    if case.is_from_step:
        (folder / f"{name}.geo").write_text(gmsh_script(part, view))
        subprocess.run(["gmsh", "-0", f"{name}.geo", "-o", f"{name}.step"], cwd=folder, check=True, capture_output=True)
        mesh = block("Mesh", Type="file", File=f"{name}.step", **part.degree_entry)
    elif part.is_grid:
        mesh = grid_mesh(part, view)[0]
    else:
        (folder / f"{name}.geo").write_text(gmsh_script(part, view))
        mesh = block("Mesh", Type="file", File=f"{name}.geo", Degree=part.degree)
    cracks, surface = case.body.cracks.write(view)
    if surface:
        (folder / f"{name}.stl").write_text(surface)
    named = {each.entries.get("Boundary") for each in case.blocks}
    return [mesh, cracks.replace("crack.stl", f"{name}.stl")] + [
        Block("Boundary", f"the {boundary}", {"Where": value(NONE, where)}).text(view, case.dim)
        for boundary, where in case.body.boundaries().items()
        if f"the {boundary}" in named or f"the {boundary}" in cracks]


def write(case: Case, folder: Path, name: str, load_cases: str = "") -> Path:
    """Writes the files of the solve; or with `load_cases`, those of the analysis `life` that follows it."""
    blocks = []
    for each in case.blocks:
        is_field = case.uses_fields and each.is_smooth and not load_cases
        blocks += as_field(case, each, folder / f"{name}_{each.name}.csv") if is_field else [each]
    if load_cases:
        analysis = {key: entry for key, entry in case.all("Analysis")[0].entries.items()
                    if key in ("Closure", "Elber_A", "Elber_B")}
        material = {key: entry for key, entry in case.all("Material")[0].entries.items() if key != "Region"}
        blocks = [Block("Material", "steel", material), *case.all("Growth law"), *case.all("Retardation"),
                  Block("Analysis", "", {"Type": "life", "Load_cases": load_cases, **analysis})]
    texts = [each.text(case.view, case.dim) for each in blocks if each.kind != "Crack"]
    texts += [] if load_cases else geometry(case, folder, name)
    if case.order:
        Random(case.order).shuffle(texts)
    # These open their blocks again.
    texts += [each.text(case.view, case.dim) for each in blocks if each.kind == "Crack"]
    texts.append(block("Analysis", **cycle_entries(case, folder / f"{name}_cycle.csv")))
    if case.rates:
        headings = ["dK", "da/dN", "R"][:len(case.rates[0])]
        rates = case.rates
        if case.has_exports:  # their headings give the units, which leaves no room for scales
            rates = [(k * factor(INTENSITY, case.view), rate * factor(LENGTH, case.view), *rest)
                     for k, rate, *rest in rates]
            texts.append(block("Growth law", K_scale=1, Rate_scale=1))
        texts.append(block("Growth law", File=write_table(case, folder / f"{name}_rates.csv", headings, rates)))
    texts += ["set Units = mm N MPa\n"] * case.has_exports
    path = folder / f"{name}.prm"
    path.write_text(f"set Model = {case.hypothesis}\nset ParaView output = none\n" + "".join(texts))
    return path
