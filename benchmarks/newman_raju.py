"""A semi-elliptical surface crack in a plate under tension, by the fit of Newman and Raju (NASA TM-85793, 1984)."""

import math
from typing import Callable


def k_factor(a: float, c: float, angle: float, thickness: float, half_width: float) -> float:
    """K for a unit stress, at the parametric angle from the surface, for a depth `a` of at most the half-length `c`."""
    aspect, depth = a / c, a / thickness
    shape = 1 + 1.464 * aspect ** 1.65
    series = (1.13 - 0.09 * aspect + (-0.54 + 0.89 / (0.2 + aspect)) * depth ** 2
              + (0.5 - 1 / (0.65 + aspect) + 14 * max(1 - aspect, 0) ** 24) * depth ** 4)
    surface = 1 + (0.1 + 0.35 * depth ** 2) * (1 - math.sin(angle)) ** 2
    ellipse = (aspect ** 2 * math.cos(angle) ** 2 + math.sin(angle) ** 2) ** 0.25
    width = 1 / math.sqrt(math.cos(math.pi * c / (2 * half_width) * math.sqrt(depth)))
    return float(math.sqrt(math.pi * a / shape) * series * surface * ellipse * width)


def grow_two_points(a: float, c: float, last_depth: float, thickness: float, half_width: float, stress: float,
                    rate: Callable[[float], float]) -> tuple[float, float]:
    """The half-length and the cycles at the last depth, if the deepest point and the ends each grow by their own K."""
    n_steps = 2000
    step, cycles = (last_depth - a) / n_steps, 0.0
    for _ in range(n_steps):
        deepest, end = (rate(stress * k_factor(a + step / 2, c, angle, thickness, half_width))
                        for angle in (math.pi / 2, 0))
        a, c, cycles = a + step, c + step * end / deepest, cycles + step / deepest
    return c, cycles
