"""A random model, and the runs whose results must agree."""

import cmath
from dataclasses import dataclass
from pathlib import Path
from random import Random

from cracks import Cracks, draw_cracks
from profiles import PARTS, shaft, turn
from views import Part, View, block, gmsh_script, grid_mesh

STRESS = 100.0
YOUNG, EXPANSION = 2e5, 1e-5
# With computed closure, as a share of the crack's length: about half of the plastic zone.
CLOSING_GROWTH = 0.015
# A 3D part breaks at the toughness of a structural steel, 63 MPa √m. The rest of its ligament would take most of the
# run's time, for a thousandth of the life.
TOUGHNESS = 2000.0


@dataclass
class Model:
    name: str
    part: Part
    cracks: Cracks
    hypothesis: str
    twin: View
    # The one advance, as a share of the crack's length. A tiny one is straight.
    advance: float
    is_heated: bool
    # None for a model that is not closed under pressure too.
    friction: float | None
    # Instead of one advance, it grows by fatigue to `final_size`.
    grows: bool = False
    twin_uses_ml: bool = False
    # The twin's load is an uncracked stress, and it grows under a mission.
    twin_is_in_service: bool = False
    # Instead, the twin has the tension on its surface, and already holds that stress as a residual one.
    twin_is_prestressed: bool = False
    twin_may_use_avx: bool = True
    # It yields, and grows by a fraction of its plastic zone with computed closure. The twin has the same loads.
    closes: bool = False
    is_static: bool = False

    @property
    def has_tiny_advance(self) -> bool:
        return self.advance < 0.01

    @property
    def final_size(self) -> float:
        """In 3D it is large, so that most fronts have to pass a wall or an edge."""
        return (10 if self.part.thickness else 3) * self.cracks.length

    def describe(self) -> str:
        part = self.part
        cells = [["quadrilaterals", "triangles"], ["hexahedra", "tetrahedra"]][part.thickness > 0][part.simplex]
        edges = "" if part.is_grid else ", curved edges" if part.curved_edges else ", straight edges"
        return f"{part.profile.name}; {cells} of degree {part.degree}{edges}; {self.cracks.kind}"

    def runs(self) -> dict[str, View]:
        closed = {} if self.friction is None or self.grows else {"closed": View(ranks=3 - self.twin.ranks)}
        return {"pulled": View(), "twin": self.twin, **closed}

    def write(self, run: str, folder: Path) -> Path:
        """`pulled` has a tension on all its surface, `twin` that pressure on its lips, and `closed` is compressed."""
        view = self.runs()[run]
        if self.part.is_grid:
            mesh, skin = grid_mesh(self.part, view)
        else:
            (folder / f"{run}.geo").write_text(gmsh_script(self.part, view))
            mesh, skin = block("Mesh", Type="file", File=f"{run}.geo", **self.part.degree_entry), "skin"
        cracks, surface = self.cracks.write(view)
        if surface:
            (folder / "crack.stl").write_text(surface)
        text = [f"set Title = {self.describe()}\nset Model = {self.hypothesis}\nset ParaView output = none\n", mesh,
                block("Material steel", Type="von mises" if self.closes else "linear elastic", Young_modulus=YOUNG,
                      Poisson_ratio=0.3, Thermal_expansion=EXPANSION),
                cracks, block("Support free", Type="rigid modes")]
        if not self.grows:
            text.append(block("Postprocess sif", Type="g theta", Front_points=self.front_points(view)))
        if view.half:
            text.append(block("Support mirror", Type="displacement", Boundary="x min", Components="x"))
        stress = [STRESS, STRESS, STRESS * (self.hypothesis != "plane stress"), 0, 0, 0]
        value = ", ".join(map(str, stress[:6 if self.part.thickness else 4]))
        if self.closes:
            text += [block("Load skin", Type="pressure", Boundary=skin, Value=-STRESS),
                     block("Material steel", Yield_stress=5 * STRESS, Kinematic_modulus=YOUNG / 100)]
        elif run == "twin" and self.twin_is_prestressed:
            text += [block("Load weld", Type="residual stress", Value=value),
                     block("Load skin", Type="pressure", Boundary=skin, Value=-STRESS)]
        elif run == "twin" and self.twin_is_in_service:
            text.append(block("Load lips", Type="uncracked stress", Value=value))
            if self.grows:
                (folder / "mission.csv").write_text("lips\n0\n0.5\n1\n")
                text.append(block("Analysis", Mission="mission.csv"))
        elif run == "twin":
            text.append(block("Load lips", Type="lip pressure", Value=STRESS))
        else:
            text.append(block("Load skin", Type="pressure", Boundary=skin, Value=STRESS * (-1) ** (run == "pulled")))
        if run == "closed":
            text.append(block("Load skin", Enters_cracks="false"))
        if run == "twin" and self.is_heated:  # a linear temperature stresses no free body
            rise = STRESS / (YOUNG * EXPANSION)
            text.append(block("Load heat", Type="temperature", Value=f"{rise} * (1 + {view.along(0, 1j)} / 100)"))
        if run == "twin" and self.twin_uses_ml:
            text.append(block("Solver", Preconditioner="ml"))
        if run == "closed":
            text += [block("Interface lips", Type="contact", Friction_coefficient=self.friction),
                     block("Postprocess lips", Type="lips")]
        elif self.grows:
            length = self.cracks.length
            way = (CLOSING_GROWTH * length if self.closes else self.final_size - length) * view.scale
            text += [block("Analysis", Type="fatigue", Maximum_extension=repr(way),
                           Closure="computed" if self.closes else "none"),
                     block("Growth law", Type="paris", Coefficient=repr(3e-13 / view.scale ** 0.5), Exponent=3)]
            if self.part.thickness:
                text.append(block("Analysis", Toughness=repr(TOUGHNESS * view.scale ** 0.5)))
        elif not self.is_static:
            text.append(block("Analysis", Type="propagation", Advances=1,
                              Increment=repr(self.advance * self.cracks.length * view.scale),
                              Direction="straight" if self.has_tiny_advance else "maximum hoop stress"))
        path = folder / f"{run}.prm"
        path.write_text("".join(text))
        return path

    def front_points(self, view: View) -> int:
        """A half model's points are those of the whole."""
        return 7 if view.half else 13 if "embedded" not in self.cracks.kind else 12


def draw_twin(random: Random, part: Part, cracks: Cracks) -> View:
    twin = View(ranks=random.choice([1, 1, 2]), restated=random.random() < 0.8)
    # Another mesh with straight edges would be another part.
    is_polygon = all(edge.centre is None for loop in part.profile.loops for edge in loop)
    if part.curved_edges or is_polygon:
        twin.scale, twin.cell_factor = random.choice([1, 1e-3, 25.4]), random.choice([1, 0.85, 0.7])
    if part.is_grid:
        twin.half = cracks.is_symmetric
        twin.mirrored = not twin.half and random.random() < 0.5
    elif part.curved_edges or is_polygon:
        twin.rotation = random.choice([1, 1j, turn(30), cmath.exp(1j * random.uniform(0, 6))])
        twin.mirrored, twin.shift = random.random() < 0.5, random.choice([0, 0, 100 + 50j])
    return twin


def draw_model(seed: int, dim: int, number: int, grows: bool = False) -> Model:
    random = Random(f"{seed} {dim} {number}")
    while True:
        draw = random.choice(PARTS)
        profile = shaft(random, True) if draw is shaft and dim == 2 and random.random() < 0.4 else draw(random)
        part = Part(profile, random.choice([5, 8, 10]) if dim == 3 else 0, simplex=random.random() < 0.6,
                    degree=random.choice([1, 2, 2] if dim == 2 else [1, 2, 2, 2, 2]),
                    curved_edges=random.random() < 0.75,
                    cells_per_circle=random.choice([12, 16] + ([24, 48] if dim == 2 else [])))
        part.simplex = part.simplex or part.is_revolved
        if cracks := draw_cracks(random, part):
            break
    return Model(f"{seed}-{dim}d-{number}" + "-grown" * grows, part, cracks,
                 "3d" if dim == 3 else random.choice(["plane strain", "plane stress"]), draw_twin(random, part, cracks),
                 advance=random.choice([0.002, 0.1, 0.1] if dim == 2 else [0.002, 0.1, 0.1, 0.1]),
                 is_heated=random.random() < 0.4,
                 friction=random.choice([0, 0.3]) if random.random() < (0.4 if dim == 2 else 0.1) else None,
                 grows=grows, twin_uses_ml=random.random() < 0.15 and not grows,
                 twin_is_in_service=random.random() < 0.3, twin_is_prestressed=random.random() < 0.15 and not grows,
                 twin_may_use_avx=random.random() < 0.8)
