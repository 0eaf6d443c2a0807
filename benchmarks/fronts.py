"""The fronts in a run's fronts.csv."""

import math

from runner import Run

Point = tuple[float, float, float]


def fronts_by_advance(result: Run) -> dict[int, list[list[Point]]]:
    fronts: dict[int, list[list[Point]]] = {}
    for row in result.tables["fronts"]:
        lines = fronts.setdefault(int(row["advance"]), [])
        if float(row["s"]) == 0:
            lines.append([])
        lines[-1].append((float(row["x"]), float(row["y"]), float(row["z"])))
    return fronts


def segment_distance(p: Point, a: Point, b: Point) -> float:
    t = 0 if a == b else sum((pi - ai) * (bi - ai) for pi, ai, bi in zip(p, a, b)) / math.dist(a, b) ** 2
    return math.dist(p, [ai + min(max(t, 0), 1) * (bi - ai) for ai, bi in zip(a, b)])


def distance_to_fronts(p: Point, lines: list[list[Point]]) -> float:
    """A line is a loop, or a single tip, if its ends are no further apart than two of its longest steps."""
    def closed(line: list[Point]) -> list[Point]:
        step = max(map(math.dist, line, line[1:]), default=0)
        return line + line[:1] if math.dist(line[0], line[-1]) <= 2 * step else line

    return min(segment_distance(p, a, b) for line in map(closed, lines) for a, b in zip(line, line[1:]))
