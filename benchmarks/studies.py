"""studies.py FISSURA [STUDY...]: convergence studies, printed as the tables of the manual."""

import sys

from k_tolerance import tolerance
from runner import print_heading, print_row, solved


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
    STUDIES = {study.__name__: study for study in (tolerance, enrichment, inclined)}
    for chosen in sys.argv[2:] or STUDIES:
        STUDIES[chosen]()
