"""studies.py FISSURA [STUDY...]: convergence studies, printed as the tables of the manual."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor

from k_tolerance import tolerance
from runner import Run, print_heading, print_row, solved

CENTRE_CRACK = "closure/centre_crack.prm"


def openings(result: Run) -> list[float]:
    return [low / high for low, high in zip(result.column("growth", "K_open"), result.column("growth", "K_max"))]


def newman(ratio: float, constraint: float = 1, load: float = 0.3) -> float:
    """K_open / K_max by Newman's (1984) equation, at `load` times the flow stress."""
    a0 = (0.825 - 0.34 * constraint + 0.05 * constraint ** 2) * math.cos(math.pi * load / 2) ** (1 / constraint)
    a1 = (0.415 - 0.071 * constraint) * load
    a3 = 2 * a0 + a1 - 1
    return float(max(ratio, a0 + a1 * ratio + (1 - a0 - a1 - a3) * ratio ** 2 + a3 * ratio ** 3))


def closure() -> None:
    print_heading("Model", "R", "Cells in the plastic zone", "K_open / K_max", "Newman")
    cases = [("plane stress", 0.0, level) for level in (-1, 0, 1)]
    cases += [("plane stress", 0.1, 1), ("plane stress", 0.5, 1), ("plane strain", 0.0, 1)]

    def stabilised(case: tuple[str, float, int]) -> float:
        return openings(solved(CENTRE_CRACK, [f"Model={case[0]}", f"Constants=R={case[1]}, level={case[2]}"]))[-1]

    with ThreadPoolExecutor(2) as pool:
        for (model, ratio, level), opening in zip(cases, pool.map(stabilised, cases)):
            thin = model == "plane stress"
            print_row(model, ratio, f"{(12 if thin else 4) * 2 ** level:g}", f"{opening:.3f}",
                      f"{newman(ratio, 1 if thin else 3):.3f}")


def overload() -> None:
    print_heading("Growth since the overload, in its plastic zones", "K_open / K_max", "Rate over that before")
    result = solved(CENTRE_CRACK, ["Constants=growth=0.75", "Analysis/Constant K=1.4e8", "Analysis/Overloads=16, 2"])
    shares, rates, zone = openings(result), result.column("growth", "rate"), (2 * 1.4e8 / 350e6) ** 2 / math.pi
    for advance in (15, 16, 19, 22, 28, 42, 68, 96):
        print_row(f"{(advance - 16) / 128 / zone:.2f}", f"{shares[advance]:.3f}", f"{rates[advance] / rates[15]:.2f}")


def enrichment() -> None:
    print_heading("n", "Tip enrichment", "Error in J", "In the mouth opening", "5 mm behind the tip")
    for name, n, exact in [("n3", 3.7, (31529, 485.73e-6, 110.76e-6)), ("n30", 30, (29156, 457.52e-6, 88.15e-6))]:
        for kind in ("hrr", "elastic", "none"):
            result = solved(f"elguedj/set_coarse_{name}.prm",
                            [f"Crack edge/Tip enrichment={kind}", "Analysis/Load curve=0, 0; 1, 1"])
            values = [result.column("sif", "G")[-1], *result.column("opening", "opening")[-2:]]
            print_row(n, kind, *(f"{100 * (value / right - 1):+.2f} %" for value, right in zip(values, exact)))


def inclined() -> None:
    """The inclined SE(T) on a coarse uncracked mesh, against a meshed crack that is refined until it converges."""
    print_heading("Model", "Unknowns", "J", "Mouth opening", "Mouth slip")
    cases: list[tuple[str, str, list[str]]] = [("HRR enrichment, 13 × 31 cells", "inclined_set", [])]
    cases += [(f"Meshed, {n} front refinements", "inclined_set_meshed", [f"Mesh/Front refinements={n}"])
              for n in (3, 5)]
    for label, case, settings in cases:
        result = solved(f"elguedj/{case}.prm", settings)
        print_row(label, result.summary["dofs"], f"{result.column('sif', 'G')[-1]:.0f}",
                  *(f"{1e6 * result.column('opening', column)[-1]:.2f} µm" for column in ("opening", "slip")))


if __name__ == "__main__":
    STUDIES = {study.__name__: study for study in (closure, overload, tolerance, enrichment, inclined)}
    for chosen in sys.argv[2:] or STUDIES:
        STUDIES[chosen]()
