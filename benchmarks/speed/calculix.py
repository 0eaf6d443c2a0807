"""The upper half of the SE(T) specimen with n = 3.7 in CalculiX, on quadratic cells graded toward the tip."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from runner import execute

Point = tuple[float, float]
NODES = [(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)]
PEAK = 50e6


def cells(rings: int) -> list[list[Point]]:
    """The corners of each cell, with the tip at the origin: a web inside a box of half-width 0.1, and a grid above."""
    m = max(2, rings // 3)
    rim = [(0.1, 0.1 * i / m) for i in range(m)] + [(0.1 - 0.1 * i / m, 0.1) for i in range(2 * m)]
    rim += [(-0.1, 0.1 - 0.1 * i / m) for i in range(m + 1)]
    scales = [0.0] + [(1 + 1.5 / m) ** (i + 1 - rings) for i in range(rings)]
    web = [[(s * a[0], s * a[1]), (t * a[0], t * a[1]), (t * b[0], t * b[1]), (s * b[0], s * b[1])]
           for s, t in zip(scales, scales[1:]) for a, b in zip(rim, rim[1:])]
    xs, ys = np.linspace(-0.1, 0.1, 2 * m + 1), np.linspace(0.1, 0.25, m + 1)
    return web + [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1 in zip(xs, xs[1:]) for y0, y1 in zip(ys, ys[1:])]


def mesh(rings: int) -> tuple[list[Point], list[list[int]]]:
    numbers: dict[tuple[Point, int], int] = {}
    elements = []
    for c, corners in enumerate(cells(rings)):
        middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in zip(corners, corners[1:] + corners[:1])]
        points = [(round(x, 12) + 0.0, round(y, 12) + 0.0) for x, y in corners + middles]
        # The nodes at the tip stay apart, so that it can blunt.
        fans = [{0: 2 * c, 7: 2 * c + 1, 3: 2 * c + 2}[k] if point == (0, 0) else 0 for k, point in enumerate(points)]
        elements.append([numbers.setdefault(key, len(numbers)) for key in zip(points, fans)])
    return [point for point, _ in numbers], elements


def deck(points: list[Point], elements: list[list[int]]) -> str:
    ligament = [n for n, (x, y) in enumerate(points) if y == 0 and (x > 0 or n == 0)]
    lines = ["*NODE, NSET=ALL", *(f"{n + 1}, {x:.12g}, {y:.12g}" for n, (x, y) in enumerate(points))]
    lines += ["*ELEMENT, TYPE=CPE8R, ELSET=ALL"]
    lines += [", ".join(str(n + 1) for n in [e, *nodes]) for e, nodes in enumerate(elements)]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "200e9, 0.3", "*PLASTIC"]
    lines += [f"{200e6 + 435e6 * p ** (1 / 3.7):.8g}, {p:.8g}" for p in [0, *np.geomspace(1e-8, 10, 80)]]
    lines += ["*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL", "0.01", "*BOUNDARY", f"{ligament[-1] + 1}, 1, 1"]
    lines += [f"{n + 1}, 2, 2" for n in ligament]
    lines += ["*STEP", "*STATIC, DIRECT", "0.1, 1", "*DLOAD"]
    lines += [f"{e + 1}, P3, {-PEAK}" for e, nodes in enumerate(elements) if points[nodes[2]][1] == 0.25]
    lines += ["*NODE PRINT, NSET=ALL, FREQUENCY=10", "U", "*EL PRINT, ELSET=ALL, FREQUENCY=10", "S, PEEQ", "*END STEP"]
    return "\n".join(lines) + "\n"


def last_block(text: str, heading: str) -> np.ndarray:
    body = text[text.rindex(heading):].split("\n\n")[1]
    return np.array([[float(word) for word in line.split()] for line in body.strip().splitlines()])


def shape_slopes(s: float, t: float) -> np.ndarray:
    """Of the eight-node quadrilateral."""
    def powers(a: float, b: float) -> list[float]:
        return [1, a, b, a * a, a * b, b * b, a * a * b, a * b * b]

    slopes = np.array([[0, 1, 0, 2 * s, t, 0, 2 * s * t, t * t], [0, 0, 1, 0, s, 2 * t, s * s, 2 * s * t]])
    return slopes @ np.linalg.inv(np.array([powers(a, b) for a, b in NODES]))


def j_integral(points: np.ndarray, elements: list[list[int]], u: np.ndarray, text: str) -> float:
    stress, p = last_block(text, "stresses"), last_block(text, "equivalent plastic strain")[:, 2]
    squares = (stress[:, 2:5] ** 2).sum(axis=1) + 2 * stress[:, 5] ** 2
    energy = (1.3 * squares - 0.3 * stress[:, 2:5].sum(axis=1) ** 2) / (2 * 200e9)
    energy += 200e6 * p + 435e6 * p ** (1 + 1 / 3.7) / (1 + 1 / 3.7)
    weight = np.clip((0.1 - np.abs(points).max(axis=1)) / 0.07, 0, 1)
    total, g = 0.0, 3 ** -0.5
    for e, nodes in enumerate(elements):
        for q, (s, t) in enumerate([(-g, -g), (g, -g), (-g, g), (g, g)]):
            jacobian = shape_slopes(s, t) @ points[nodes]
            gradients = np.linalg.solve(jacobian, shape_slopes(s, t))
            sxx, syy, _, sxy = stress[8 * e + q, 2:6]
            flux = np.array([[sxx, sxy], [sxy, syy]]) @ (gradients[0] @ u[nodes]) - [energy[8 * e + q], 0]
            total += 2 * flux @ (gradients @ weight[nodes]) * np.linalg.det(jacobian)
    return total


def set_in_calculix(rings: int) -> tuple[float, float, float]:
    """The seconds that CalculiX takes, then J and the mouth opening at the peak."""
    points, elements = mesh(rings)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "set.inp").write_text(deck(points, elements))
        process = min((execute(["ccx", "set"], folder) for _ in range(3)), key=lambda result: result.seconds)
        if process.status != 0:
            sys.exit(process.output[-2000:])
        text = Path(folder, "set.dat").read_text()
    u = last_block(text, "displacements")[:, 1:3]
    return process.seconds, j_integral(np.array(points), elements, u, text), 2 * u[points.index((-0.1, 0)), 1]
