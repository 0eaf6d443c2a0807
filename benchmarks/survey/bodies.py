"""A random part and its cracks, turned so that it is pulled along y and the crack grows toward +x."""

import cmath
import math
from dataclasses import dataclass, replace
from random import Random
from typing import Callable, Container, Optional

from cracks import Cracks, draw_ellipse, draw_from_profile, polylines, through_crack
from profiles import (Edge, Profile, Site, circle, holed_plate, loop_through, notched_plate, rectangle,
                      segment_distance, shaft, turn, unit, weld_toe)
from views import Part, block

PIN_RADIUS = 1.5
# Half the gap at the mouth of a slit, which keeps Gmsh from merging its lips.
HAIR = 1e-5
# The most that the surface's normal at a mouth may turn from the x axis, in radians.
SLOPE = 0.6
# And the direction of the main tip. One that runs along the load has no K until it turns, and then no life to compare.
STEEPEST_TIP = 1.1
# How often a pin hole or an inlay is tried before another part is drawn.
TRIES = 40
# In 3D, cells at a front go as the crack's size, and fill the front's length. So cracks are large, and those through
# the thickness are in thin parts. These are the least lengths of a crack, or of a kinked one's last leg.
THIN, THICK = 2.5, 10
LEAST_SOLID = {"straight": 4.5, "curved": 1, "kinked": 2.4, "embedded": 5.5}
# The parts with a straight edge at each end, to pull them by.
SHAPES: list[Callable[[Random], Profile]] = [holed_plate, holed_plate, notched_plate, shaft, weld_toe]


@dataclass
class Body:
    part: Part
    cracks: Cracks
    pin: Optional[complex] = None

    @property
    def mouth(self) -> complex:
        return self.cracks.lines[0][0]

    @property
    def tip(self) -> complex:
        return self.cracks.lines[0][-1]

    def bounds(self) -> tuple[complex, complex]:
        corners = [edge.start for edge in self.part.profile.loops[0]]
        xs, ys = [p.real for p in corners], [p.imag for p in corners]
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))

    def ends(self, y: float) -> tuple[float, float]:
        """The least and greatest x of the head or the foot."""
        xs = [edge.start.real for edge in self.part.profile.loops[0] if edge.start.imag == y]
        return min(xs), max(xs)

    def cut_in_head(self) -> float:
        """An x at which no mesh has a node."""
        left, right = self.ends(self.bounds()[1].imag)
        return left + (right - left) / math.e

    def boundaries(self) -> dict[str, str]:
        """The conditions for Boundary blocks."""
        lower, upper = self.bounds()
        along = unit(self.tip - self.mouth)
        u, v = (f"((X - {self.mouth.real}) * {d.real} + (Y - {self.mouth.imag}) * {d.imag})"
                for d in (along, 1j * along))
        lips = f"abs({v}) < {10 * HAIR} && {u} < {self.cracks.length}" if "meshed" in self.cracks.kind else "nz > 1"
        pin = self.pin or 0
        return {"head": f"Y > {upper.imag - 1e-6}", "foot": f"Y < {lower.imag + 1e-6} && ({lips}) == 0",
                "left of the head": f"Y > {upper.imag - 1e-6} && X < {self.cut_in_head()}",
                "ends": f"abs(Y) > {upper.imag - 1e-6}",
                "back": f"X > {upper.real - 1e-6}", "skin": f"({lips}) == 0",
                "rim": f"({lips}) == 0 && abs(nz) < 0.5",
                "pin": f"(X - {pin.real})^2 + (Y - {pin.imag})^2 < {1.02 * PIN_RADIUS ** 2} && abs(nz) < 0.5",
                "upper lip": f"{lips} && NY < -0.5", "lower lip": f"{lips} && NY > 0.5"}


def turned(profile: Profile, by: complex) -> Profile:
    loops = [[Edge(by * edge.start, by * edge.end, None if edge.centre is None else by * edge.centre) for edge in loop]
             for loop in profile.loops]
    site = replace(profile.site, point=by * profile.site.point, inward=by * profile.site.inward)
    return Profile(profile.name.replace("shaft", "plate"), loops, site, profile.cell_size)


def draw_profile(random: Random, is_solid: bool) -> Profile:
    if random.random() < (0.8 if is_solid else 0.4):
        site = Site(complex(-10, random.choice([0, 0, 2, 2.5, random.uniform(-3, 3)])), 1, 8)
        return Profile("box", [rectangle(10, 10)], site, 2.5)
    while True:
        shape = random.choice(SHAPES)
        profile = turned(shape(random), 1j if shape in (shaft, weld_toe) else 1)
        if abs(cmath.phase(profile.site.inward)) < SLOPE:
            return profile


def straight_crack(part: Part, line: list[complex]) -> Cracks:
    return Cracks("straight", abs(line[1] - line[0]), lines=[line],
                  write=lambda view: through_crack(part, view, line, 0) if part.thickness else polylines([line], view))


def slit_plate(random: Random, part: Part, direction: complex, is_half: bool) -> Body:
    length = random.choice([4, 5, 6.5])
    mouth, tip = -10 + 0j, -10 + length * direction
    outline = [mouth, tip, 10, 10 + 12j, -10 + 12j] if is_half else [
        mouth + HAIR * 1j, tip, mouth - HAIR * 1j, -10 - 12j, 10 - 12j, 10 + 12j, -10 + 12j]
    profile = Profile("plate", [loop_through(*outline)], Site(mouth, 1, length), 5)
    text = block("Crack c0", Type="meshed", Upper_lip="the upper lip",
                 **{} if is_half else {"Lower_lip": "the lower lip"})
    return Body(replace(part, profile=profile, is_slit=not is_half),
                Cracks("meshed", length, lambda view: (text, ""), lines=[[mouth, tip]]))


def without_slit(body: Body) -> Body:
    """The whole plate, with the crack cut into its cells."""
    old = body.part.profile
    part = replace(body.part, is_slit=False,
                   profile=Profile(old.name, [rectangle(10, 12), *old.loops[1:]], old.site, old.cell_size))
    return Body(part, straight_crack(part, body.cracks.lines[0]), body.pin)


def distance_to_cracks(body: Body, p: complex) -> float:
    return min(segment_distance(p, a, b) for line in body.cracks.lines for a, b in zip(line, line[1:]))


def with_loops(body: Body, *holes: list[Edge]) -> None:
    """A box is then meshed by Gmsh."""
    old = body.part.profile
    body.part.profile = Profile("plate" if body.part.is_grid else old.name, [*old.loops, *holes], old.site,
                                2 * old.cell_size if body.part.is_grid else old.cell_size)


def drill(random: Random, body: Body) -> bool:
    lower, upper = body.bounds()
    for _ in range(TRIES):
        p = complex(random.uniform(lower.real, upper.real), random.uniform(body.mouth.imag, upper.imag))
        if min(body.part.profile.depth(p), distance_to_cracks(body, p) - body.cracks.length / 2) > 2 * PIN_RADIUS:
            body.pin = p
            with_loops(body, circle(p, PIN_RADIUS, True))
            return True
    return False


def lay_in(random: Random, body: Body) -> bool:
    """A square region near the first crack, across it if it may be, which no front comes to."""
    length = body.cracks.length
    half = 0.2 * length
    may_cross = "meshed" not in body.cracks.kind and "ellipse" not in body.cracks.kind
    tips = [line[-1] for line in body.cracks.lines] + [body.mouth] * ("embedded" in body.cracks.kind)
    tips += [line[0] for line in body.cracks.lines[1:]]
    for attempt in range(TRIES):
        p = (body.mouth + 0.4 * (body.tip - body.mouth) + 0.03j * length if attempt == 0
             else body.tip + length * random.uniform(0.6, 1.3) * turn(random.uniform(0, 360)))
        clear = min(abs(p - tip) for tip in tips) if may_cross else distance_to_cracks(body, p)
        ahead = body.tip + half * unit(body.tip - body.cracks.lines[0][-2])
        if body.part.profile.depth(p) > 1.6 * half and min(clear, abs(p - ahead)) > 2.7 * half:
            body.part.inlay = loop_through(*(p + edge.start for edge in rectangle(half, half)))
            with_loops(body)
            return True
    return False


def shortest_leg(cracks: Cracks) -> float:
    return min(abs(b - a) for line in cracks.lines for a, b in zip(line, line[1:]))


def lies_ahead(first: list[complex], second: list[complex]) -> bool:
    """Then the second crack is a part of the first one's cohesive zone."""
    return abs(cmath.phase((second[0] - first[-1]) / (first[-1] - first[0]))) < 1e-6


def draw_body(random: Random, has: Container[str]) -> Body:
    """`has` names the model's features, and its changes."""
    is_solid = "3d" in has
    shape = next((shape for shape in ("kinked", "curved", "embedded") if shape in has), "straight")
    shape = "branched" if "branched polyline" in has else "pair" if "pair of polylines" in has else shape
    while True:
        direction = turn(random.choice([-1, 1]) * random.uniform(20, 40)) if "inclined" in has else 1
        thickness = 0 if not is_solid else THICK * (2 if shape == "embedded" else 1) if "ellipse" in has else THIN
        part = Part(draw_profile(random, is_solid), thickness, "simplices" in has, 1 if "degree 1" in has else 2, True,
                    12 if is_solid else 16)
        if "meshed crack" in has or "half model" in has:
            body = slit_plate(random, part, direction, "half model" in has)
        else:
            kind = random.choice(["corner", "surface"]) if shape == "straight" else shape
            cracks = (draw_ellipse(random, part, kind, direction) if "ellipse" in has
                      else draw_from_profile(random, part, shape, direction))
            if not cracks or is_solid and shortest_leg(cracks) < LEAST_SOLID[shape]:
                continue
            if any(abs(cmath.phase(line[-1] - line[-2])) > STEEPEST_TIP for line in cracks.lines[:1] if line[1:]):
                continue
            if "cohesive" in has and shape == "pair" and lies_ahead(*cracks.lines):
                continue
            body = Body(part, cracks)
        needs_inlay = "two Materials" in has or "Material in two" in has
        if ("bearing" not in has or drill(random, body)) and (not needs_inlay or lay_in(random, body)):
            return body
