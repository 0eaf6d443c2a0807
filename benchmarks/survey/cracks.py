"""Random cracks. Each is drawn once, and can then be written for any view of its model."""

import cmath
import math
from dataclasses import dataclass, field
from random import Random
from typing import Callable, Optional

from profiles import Profile, Site, segment_distance, turn, unit
from views import Part, Point, View, block, numbers

KINKS = [0.1, 1, 3, 10, 25, 45, 70]
RIM_POINTS = 48


@dataclass
class Cracks:
    kind: str
    length: float
    # The Crack blocks, and the text of crack.stl if they name it.
    write: Callable[[View], tuple[str, str]]
    is_symmetric: bool = False
    # What the profile shows of each crack, from its mouth to its tip.
    lines: list[list[complex]] = field(default_factory=list)


def fits(profile: Profile, points: list[complex], from_surface: bool) -> bool:
    """Whether a line keeps away from the surface, but for its start."""
    length = sum(abs(b - a) for a, b in zip(points, points[1:]))
    samples = [a + (b - a) * t / 4 for a, b in zip(points, points[1:]) for t in range(1, 5)]
    return profile.depth(points[-1]) > 0.3 * length and all(
        profile.depth(p) > 0.25 * (abs(p - points[0]) if from_surface else length) for p in samples + points[:1]
        if p != points[0] or not from_surface)


def reach_outside(profile: Profile, start: complex, direction: complex) -> float:
    """How far back a crack may be typed while it stays out of the material."""
    reach = 0.2 * profile.site.size
    return reach if all(profile.depth(start - t * reach * direction) < -0.02 * t * reach for t in (0.5, 1)) else 0


def typed_start(random: Random, site: Site, direction: complex, length: float) -> tuple[str, complex]:
    rounded = complex(round(site.point.real, 3), round(site.point.imag, 3))
    return random.choice([("on the surface", site.point)] * 2 + [
        ("a hair inside", site.point + 1e-6 * length * direction), ("to three decimals", rounded),
        ("a hair outside", site.point - (0 if site.is_corner else 1e-6 * length * direction))])


def polylines(lines: list[list[complex]], view: View) -> tuple[str, str]:
    return "".join(block(f"Crack c{i}", Type="polyline", Points="; ".join(numbers(view.place(p)) for p in line))
                   for i, line in enumerate(lines)), ""


def arc(view: View, start: complex, direction: complex, length: float, angle: float, back: float) -> tuple[str, str]:
    radius = length / angle
    centre = start + 1j * direction * radius

    def at(s: float) -> complex:
        return centre + (start - centre) * cmath.exp(1j * s / radius)

    def distance(p: complex) -> str:
        return f"sqrt({view.along(p, 1)}^2 + {view.along(p, 1j)}^2)"

    middle = at((length - back) / 2)
    return block("Crack c0", Type="level sets", Normal_level_set=f"{distance(centre)} - {abs(radius)!r}",
                 Tangent_level_set=f"{distance(middle)} - {abs(at(length) - middle)!r}"), ""


def stl(polygons: list[list[Point]], view: View) -> tuple[str, str]:
    facets = "".join(
        "facet normal 0 0 0\nouter loop\n"
        + "".join(f"vertex {numbers(view.place(p), view.scale * z).replace(',', '')}\n" for p, z in triangle)
        + "endloop\nendfacet\n" for first, *others in polygons
        for triangle in ((first, *pair) for pair in zip(others, others[1:])))
    return block("Crack c0", Type="surface", File="crack.stl"), f"solid crack\n{facets}endsolid crack\n"


def through_crack(part: Part, view: View, line: list[complex], back: float) -> tuple[str, str]:
    """A straight or once kinked crack through the thickness."""
    first = unit(line[1] - line[0])
    if view.restated and len(line) > 2:
        points, t = [line[0] - back * first, *line[1:]], part.thickness
        return stl([[(a, 0), (b, 0), (b, t), (a, t)] for a, b in zip(points, points[1:])], view)
    u, v = view.along(line[0], first), view.along(line[0], 1j * first)
    last = (line[-1] - line[-2]) / first
    kink = f" - ({last.imag / last.real!r}) * max({u} - {abs(line[1] - line[0])!r}, 0)" if len(line) > 2 else ""
    return block("Crack c0", Type="level sets", Normal_level_set=v + kink,
                 Tangent_level_set=f"max({view.along(line[-1], unit(line[-1] - line[-2]))}, -{u} - {back!r})"), ""


def draw_from_profile(random: Random, part: Part, kind: str = "", direction: complex = 0) -> Optional[Cracks]:
    """A crack that the profile shows: a 2D one, or one through the thickness. What is not given is drawn."""
    profile, site, given = part.profile, part.profile.site, direction
    kind = kind or random.choice(["straight", "kinked", "kinked", "curved"]
                                 + ([] if part.thickness else ["straight", "kinked", "branched", "pair", "embedded"]))
    direction = given or site.inward * turn(random.choice([0, 0, 0, 20, -30, random.uniform(-45, 45)]))
    length = site.size * random.choice([0.25, 0.5, 0.625, 0.75, 1, random.uniform(0.25, 1)])
    how, start = typed_start(random, site, direction, length)
    back = reach_outside(profile, site.point, direction)
    lines = [[site.point, site.point + length * direction]]
    main, tip = lines[0], lines[0][1]
    if kind == "curved":
        angle = random.choice([-1, 1]) * math.radians(random.choice([10, 30, 60, 90]))
        bent = [site.point + 1j * direction * length / angle * (1 - cmath.exp(1j * angle * t / 6)) for t in range(7)]
        if not fits(profile, bent, True):
            return None
        back = 0 if site.is_corner else back
        return Cracks("curved, on the surface", length, lines=[bent],
                      write=lambda view: arc(view, site.point, direction, length, angle, back if view.restated else 0))
    if kind == "kinked":
        for _ in range(1 if part.thickness else random.choice([1, 1, 2, 3])):
            step = length * random.choice([0.4, 0.25] + ([] if part.thickness else [0.1, 0.03]))
            main.append(main[-1] + step * unit(main[-1] - main[-2])
                        * turn(random.choice([-1, 1]) * random.choice(KINKS)))
    elif kind == "branched":
        root = tip if random.random() < 0.5 else site.point + 0.5 * length * direction
        for side in (1, -1) if root == tip else (random.choice([1, -1]),):
            lines.append([root, root + length * random.choice([0.25, 0.4]) * direction
                          * turn(side * random.choice([30, 45, 70]))])
    elif kind == "pair":
        near = tip + length * direction * random.choice([0.02, 0.1, 0.1 + 0.1j, -0.1 + 0.1j, 0.05j])
        lines.append([near, near + 0.5 * length * direction])
    elif kind == "embedded":
        middle = site.point + 1.2 * length * site.inward
        half = 0.5 * length * (given or turn(random.choice([0, 90, 45, 17])))
        lines = [[middle - half, middle + half]]
        embedded = Cracks(kind, length, lambda view: polylines(lines, view), lines=lines)
        return embedded if fits(profile, lines[0], False) else None
    folds = any(segment_distance(main[-1], a, b) < 0.5 * abs(main[-1] - main[-2]) for a, b in zip(main, main[1:-1]))
    if folds or not all(fits(profile, line, line is main) for line in lines):
        return None
    if part.thickness:
        return Cracks(f"{kind} through crack", length,
                      lambda view: through_crack(part, view, main, back if view.restated else 0), lines=lines)
    return Cracks(f"{kind}, {how}", length, lambda view: polylines(
        [[site.point - back * direction if view.restated else start, *main[1:]], *lines[1:]], view), lines=lines)


def draw_ellipse(random: Random, part: Part, kind: str = "", direction: complex = 0) -> Optional[Cracks]:
    profile, site, thickness = part.profile, part.profile.site, part.thickness
    kind = kind or random.choice(["surface"] if part.is_revolved
                                 else ["corner", "corner", "surface", "transverse", "embedded"])
    depth = site.size * random.choice([0.4, 0.5, 0.625, 0.75])
    width = min(depth * random.choice([0.75, 1, 1, 1.5]), thickness * (0.6 if kind == "corner" else 0.3))
    direction = direction or site.inward * turn(0 if site.is_corner else random.choice([0, 0, 0, 20]))
    centre, z = site.point, 0 if kind == "corner" or part.is_revolved else thickness / 2
    tilt = math.radians({"transverse": 90, "embedded": random.choice([0, 30, 60])}.get(kind, 0))
    sideways = 1j * direction * width * round(math.sin(tilt), 15)
    if kind == "embedded":
        centre, depth = centre + 1.2 * depth * site.inward, 0.6 * depth
        if min(profile.depth(centre + arm) for arm in (-depth * direction, sideways, -sideways)) < 0.5 * depth:
            return None
    elif any(profile.depth(centre - t * depth * direction) > -0.02 * depth for t in (0.5, 1)) or (
            kind == "transverse" and (site.is_corner or profile.depth(centre - 0.6 * depth * direction + 0.8 * sideways)
                                      > 0 or profile.depth(centre - 0.6 * depth * direction - 0.8 * sideways) > 0)):
        return None
    if profile.depth(centre + depth * direction) < 0.4 * depth or not 0.6 < width / depth < 1.7:
        return None

    def rim(angle: float) -> Point:
        return (centre + math.cos(angle) * depth * direction + math.sin(angle) * sideways,
                z + math.sin(angle) * width * math.cos(tilt))

    def write(view: View) -> tuple[str, str]:
        if view.has_triangles:
            angles = [2 * math.pi * (i % RIM_POINTS) / RIM_POINTS for i in range(RIM_POINTS + 1)]
            return stl([[(centre, z), rim(a), rim(b)] for a, b in zip(angles, angles[1:])], view)
        return block("Crack c0", Type="ellipse", Center=numbers(view.place(centre), view.scale * z),
                     First_axis=numbers(view.vector(depth * direction), 0),
                     Second_axis=numbers(view.vector(sideways), view.scale * width * round(math.cos(tilt), 15))), ""

    is_symmetric = part.is_grid and kind == "transverse" and centre.real == 0 and direction == 1j
    return Cracks(f"{kind} ellipse", min(depth, width), write, is_symmetric,
                  [[centre - depth * direction * (kind == "embedded"), centre + depth * direction]])


def draw_mirrored_pair(random: Random, part: Part) -> Cracks:
    """Two edge cracks of a box, of which a half model has one."""
    y, length = random.choice([0, 2.5, 2, 1.3]), random.choice([2.5, 4, 5])
    line = [complex(10, y), complex(10 - length, y)]
    line.append(line[-1] - 0.3 * length * turn(random.choice(KINKS)))
    return Cracks("mirrored pair", length, is_symmetric=True, write=lambda view: polylines(
        [line] + ([] if view.half else [[-p.conjugate() for p in line]]), view))


def draw_cracks(random: Random, part: Part) -> Optional[Cracks]:
    """Nothing if what was drawn does not fit into the part."""
    if part.is_revolved or (part.thickness and random.random() < 0.7):
        return draw_ellipse(random, part)
    if part.is_grid and not part.thickness and random.random() < 0.2:
        return draw_mirrored_pair(random, part)
    return draw_from_profile(random, part)
