"""Plane outlines of lines and arcs, in complex numbers, and the random parts that are drawn from them."""

import cmath
import math
from dataclasses import dataclass, field
from random import Random
from typing import Callable, Optional


def turn(degrees: float) -> complex:
    return complex(round(math.cos(math.radians(degrees)), 16), round(math.sin(math.radians(degrees)), 16))


def unit(v: complex) -> complex:
    return v / abs(v)


def segment_distance(p: complex, a: complex, b: complex) -> float:
    return abs(p - a - min(max(((p - a) / (b - a)).real, 0), 1) * (b - a))


@dataclass
class Edge:
    """A line, or an arc of under half a turn. The material is on its left."""
    start: complex
    end: complex
    centre: Optional[complex] = None

    def at(self, t: float) -> complex:
        if self.centre is None:
            return self.start + t * (self.end - self.start)
        arm = self.start - self.centre
        return self.centre + arm * cmath.exp(1j * t * cmath.phase((self.end - self.centre) / arm))

    def inward(self, t: float) -> complex:
        v = unit(1j * (self.at(t + 1e-4) - self.at(t - 1e-4)))
        return unit(complex(round(v.real, 9), round(v.imag, 9)))


@dataclass
class Site:
    """A point of the surface where a crack may start, and the length that suits it."""
    point: complex
    inward: complex
    size: float
    is_corner: bool = False


@dataclass
class Profile:
    name: str
    loops: list[list[Edge]]
    site: Site
    cell_size: float
    chords: list[tuple[complex, complex]] = field(init=False)

    def __post_init__(self) -> None:
        self.chords = [(edge.at(i / n), edge.at((i + 1) / n)) for loop in self.loops for edge in loop
                       for n in [1 if edge.centre is None else 24] for i in range(n)]

    def depth(self, p: complex) -> float:
        """The distance to the surface; negative outside."""
        crossings = sum((a.imag > p.imag) != (b.imag > p.imag)
                        and p.real < a.real + (p.imag - a.imag) / (b.imag - a.imag) * (b.real - a.real)
                        for a, b in self.chords)
        return min(segment_distance(p, a, b) for a, b in self.chords) * (1 if crossings % 2 else -1)


def loop_through(*items: complex | tuple[complex, complex]) -> list[Edge]:
    """Each item is a point, or a point with the centre of the arc that leads to it."""
    pairs = [item if isinstance(item, tuple) else (item, None) for item in items]
    return [Edge(pairs[i - 1][0], end, centre) for i, (end, centre) in enumerate(pairs)]


def circle(centre: complex, radius: float, is_hole: bool) -> list[Edge]:
    return loop_through(*((centre + radius * (-1j if is_hole else 1j) ** k, centre) for k in range(4)))


def rectangle(half_width: float, half_height: float) -> list[Edge]:
    return loop_through(*(complex(x * half_width, y * half_height) for x, y in [(-1, -1), (1, -1), (1, 1), (-1, 1)]))


def site_on(random: Random, edges: list[Edge], size: float) -> Site:
    edge = random.choice(edges)
    t = random.choice([0.5, 0.25, random.uniform(0.2, 0.8)] + ([] if edge.centre is None else [0, random.random()]))
    return Site(edge.at(t), edge.inward(t), size)


def holed_plate(random: Random) -> Profile:
    radius = random.choice([3, 4, 5])
    hole = circle(random.choice([0, 2, 3 + 1j]), radius, True)
    others = [circle(-14 + 12j, 2, True)] if random.random() < 0.3 else []
    return Profile("plate with a hole", [rectangle(20, 20), hole, *others], site_on(random, hole, radius), 7)


def notched_plate(random: Random) -> Profile:
    depth, half = random.choice([4, 5, 6]), random.choice([1, 2, 3])
    corners = [-20j, 30 - 20j, 30 + 20j, 20j, half * 1j]
    if random.random() < 0.5:
        loop = loop_through(*corners, depth, -half * 1j)
        return Profile("plate with a V notch", [loop], Site(depth, 1, depth, True), 6)
    loop = loop_through(*corners, depth + half * 1j, (depth + half, depth), (depth - half * 1j, depth), -half * 1j)
    return Profile("plate with a U notch", [loop], site_on(random, loop[6:8], 1.5 * half), 6)


def lug(random: Random) -> Profile:
    radius, outer = random.choice([4, 5]), random.choice([10, 12.5])
    body = loop_through(-outer - 25j, outer - 25j, outer, (outer * 1j, 0), (-outer, 0))
    hole = circle(0, radius, True)
    return Profile("lug", [body, hole], site_on(random, hole, 0.6 * (outer - radius)), 5)


def tube(random: Random) -> Profile:
    bore, wall = random.choice([5, 8, 10]), random.choice([4, 5])
    loops = [circle(0, bore + wall, False), circle(0, bore, True)]
    return Profile("tube", loops, site_on(random, random.choice(loops + loops[1:]), 0.7 * wall), wall)


def bar(random: Random) -> Profile:
    radius = random.choice([5, 8, 10])
    loop = circle(0, radius, False)
    return Profile("bar", [loop], site_on(random, loop, 0.7 * radius), radius / 2)


def shaft(random: Random, sharp: bool = False) -> Profile:
    """The half section of a shaft about the x axis."""
    radius, fillet = random.choice([6, 8]), 0 if sharp else random.choice([1.5, 2])
    root = radius * 1j
    corner: list[complex | tuple[complex, complex]] = [root]
    if not sharp:
        corner = [root + fillet * 1j, (root - fillet, root - fillet + fillet * 1j)]
    loop = loop_through(-15, 10, 10 + root + 4j, root + 4j, *corner, root - 15)
    site = Site(root, turn(random.choice([-90, -45, -70])), 3, True) if sharp else site_on(random, loop[5:6], 3)
    return Profile("shaft with a shoulder", [loop], site, 4)


def weld_toe(random: Random) -> Profile:
    plate, leg = random.choice([8, 10]), random.choice([4, 5])
    foot = leg * random.choice([1, 1.5])
    loop = loop_through(-20 - plate * 1j, 15 - plate * 1j, 15, 0, -foot + leg * 1j, -foot + 12j, -foot - 6 + 12j,
                        -foot - 6, -20)
    return Profile("weld toe", [loop], Site(0, -1j, 0.5 * plate, True), 4)


def box(random: Random) -> Profile:
    """Meshed as a grid of cells of 2 or 2.5, on whose lines the round sites lie."""
    site = Site(complex(random.choice([0, 0, 2, 2.5, 5, random.uniform(-5, 5)]), -10), 1j, 8)
    return Profile("box", [rectangle(10, 10)], site, random.choice([2, 2.5]))


PARTS: list[Callable[[Random], Profile]] = [holed_plate, holed_plate, notched_plate, lug, tube, bar, shaft, weld_toe,
                                            box, box]
