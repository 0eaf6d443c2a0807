"""One model, written in the different ways that must give the same K."""

from dataclasses import dataclass, field

from profiles import Edge, Profile

Point = tuple[complex, float]


@dataclass
class View:
    """Where a model is put, in which units, and how it is meshed and run."""
    rotation: complex = 1
    mirrored: bool = False
    scale: float = 1
    shift: complex = 0
    cell_factor: float = 1
    ranks: int = 1
    # The crack starts well outside the body, or is an STL file where it can be.
    restated: bool = False
    # An ellipse is an STL file.
    has_triangles: bool = False
    half: bool = False
    # The factor on stresses, as `scale` is that on lengths.
    stress: float = 1

    def vector(self, v: complex) -> complex:
        return self.scale * self.rotation * (v.conjugate() if self.mirrored else v)

    def place(self, p: complex) -> complex:
        return self.vector(p) + self.scale * self.shift

    def back(self, x: float, y: float, z: float) -> Point:
        p = (complex(x, y) / self.scale - self.shift) / self.rotation
        return p.conjugate() if self.mirrored else p, z / self.scale

    def along(self, origin: complex, direction: complex) -> str:
        """A formula for the coordinate along a direction of the model, in the model's own units."""
        p, d = self.place(origin), self.vector(direction) / self.scale ** 2
        return f"((x - ({p.real!r})) * ({d.real!r}) + (y - ({p.imag!r})) * ({d.imag!r}))"


@dataclass
class Part:
    profile: Profile
    # 0 in 2D. A shaft is revolved instead.
    thickness: float
    simplex: bool
    degree: int
    curved_edges: bool
    cells_per_circle: int
    # The outline of the region `inlay`, inside the region `part`.
    inlay: list[Edge] = field(default_factory=list)
    # Its outline has a meshed crack, whose lips need matching nodes.
    is_slit: bool = False

    @property
    def is_revolved(self) -> bool:
        return self.thickness > 0 and self.profile.name.startswith("shaft")

    @property
    def degree_entry(self) -> dict[str, int]:
        """The default is left unsaid, since a given degree keeps the first mesh."""
        return {} if self.degree == 2 else {"Degree": self.degree}

    @property
    def is_grid(self) -> bool:
        return self.profile.name == "box"


def numbers(p: complex, *z: float) -> str:
    return ", ".join(repr(float(value)) for value in (p.real, p.imag, *z))


def block(title: str, **entries: object) -> str:
    lines = "".join(f"  set {name.replace('_', ' ')} = {value}\n" for name, value in entries.items())
    return f"subsection {title}\n{lines}end\n"


def grid_mesh(part: Part, view: View) -> tuple[str, str]:
    """The Mesh block, and the boundaries that are the surface of the part."""
    axes = "xyz" if part.thickness else "xy"
    n = round(20 / part.profile.cell_size / view.cell_factor / (2 if part.thickness else 1))
    counts = [(n + 1) // 2 if view.half else n, n, max(round(n * part.thickness / 20), 2)][:len(axes)]
    depth = [view.scale * part.thickness] if part.thickness else []
    lower = complex(0 if view.half else -10, -10)
    mesh = block("Mesh", Type="box", **part.degree_entry, Cells="simplex" if part.simplex else "hypercube",
                 Lower_corner=numbers(view.scale * (lower + view.shift), *[0 for _ in depth]),
                 Upper_corner=numbers(view.scale * (10 + 10j + view.shift), *depth),
                 Subdivisions=", ".join(map(str, counts)))
    faces = [f"{axis} {end}" for axis in axes for end in ("min", "max")]
    return mesh, ", ".join(faces[1:] if view.half else faces)


def gmsh_script(part: Part, view: View) -> str:
    # OpenCASCADE would sew the lips of a slit together.
    lines = [] if part.is_slit else ['SetFactory("OpenCASCADE");']
    points: dict[complex, int] = {}

    def point(p: complex) -> int:
        if p not in points:
            points[p] = len(points) + 1
            lines.append(f"Point({points[p]}) = {{{numbers(view.place(p), 0)}}};")
        return points[p]

    # Quadrilaterals come from subdividing cells of twice the size, which leaves no triangle.
    subdivided = not (part.simplex or part.thickness)
    factor = view.cell_factor * (2 if subdivided else 1)
    size = view.scale * part.profile.cell_size * factor * (1 if part.thickness else 0.6)
    # The small cells of an inlay would fold beside coarse curved ones.
    per_circle = round(part.cells_per_circle / factor * (3 if part.inlay and not part.thickness else 1))
    count = 0
    loops = part.profile.loops + [part.inlay] * bool(part.inlay)
    for number, loop in enumerate(loops, 1):
        for count, edge in enumerate(loop, count + 1):
            ends = [point(p) for p in (edge.start, edge.centre, edge.end) if p is not None]
            lines.append(f"{'Line' if len(ends) == 2 else 'Circle'}({count}) = {{{', '.join(map(str, ends))}}};")
            lines += [f"Transfinite Curve{{{count}}} = {per_circle // 4 + 1};"] * (part.is_slit and len(ends) == 3)
        lines.append(f"Curve Loop({number}) = {{{count - len(loop) + 1}:{count}}};")
    lines.append(f"Plane Surface(1) = {{1:{len(loops)}}};")
    if part.inlay:
        lines.append(f"Plane Surface(2) = {{{len(loops)}}};")
    surfaces = "Surface{1, 2};" if part.inlay else "Surface{1};"
    if not part.simplex:
        # Around an inlay, pairs of triangles may make a quadrilateral that is not convex.
        lines += [] if part.inlay and subdivided else [f"Recombine {surfaces}"]
        lines.append("Mesh.SubdivisionAlgorithm = 1;" if subdivided else "Mesh.RecombinationAlgorithm = 1;")
    if part.is_revolved:
        lines.append(f"Extrude {{{{{numbers(view.vector(1), 0)}}}, {{{numbers(view.place(0), 0)}}}, 2 * Pi}} "
                     "{ Surface{1}; }")
    elif part.thickness:
        layers = f"Layers{{{max(round(view.scale * part.thickness / size), 2)}}}; "
        layers = layers * part.is_slit if part.simplex else layers + "Recombine; "
        lines.append(f"Extrude {{0, 0, {view.scale * part.thickness!r}}} {{ {surfaces} {layers}}}")
    body, skin = ("Volume", "Surface") if part.thickness else ("Surface", "Curve")
    lines += [f'Physical {body}("part") = {{1}};', f'Physical {body}("inlay") = {{2}};' if part.inlay
              else f'Physical {skin}("skin") = Abs(Boundary{{ {body}{{1}}; }});',
              f"Mesh.MeshSizeMax = {size!r};",
              # Gmsh's own kernel may never finish sizing cells by their curvature.
              f"Mesh.MeshSizeFromCurvature = {0 if part.is_slit else per_circle};",
              f"Mesh.ElementOrder = {2 if part.curved_edges else 1};"]
    return "\n".join(lines) + "\n"
