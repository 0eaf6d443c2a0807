"""wake.py FISSURA [STUDY...]: computed closure against itself on other cells, and against other models."""

import math
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Sequence

import matplotlib
from matplotlib import pyplot

from runner import BENCHMARKS, Findings, Run, judge_studies, solved
from spectra import newman_opening, strip_yield_opening

CENTRE_CRACK = "closure/centre_crack.prm"
NOT_KINEMATIC = "Material alloy/Kinematic modulus=0"
HARDENINGS: dict[str, list[str]] = {
    "perfect": [NOT_KINEMATIC],
    "kinematic": [],
    "linear isotropic": [NOT_KINEMATIC, "Material alloy/Hardening coefficient=700e6",
                         "Material alloy/Hardening exponent=1"],
    # That of 2024-T351, scaled to this yield stress.
    "power law": [NOT_KINEMATIC, "Material alloy/Hardening coefficient=427e6", "Material alloy/Hardening exponent=30.3",
                  "Material alloy/Hardening form=total"],
}


def share(result: Run, column: str = "K_open") -> list[float]:
    return [own / peak for own, peak in zip(result.column("growth", column), result.column("growth", "K_max"))]


def centre_crack(constants: str, more: Sequence[str] = ()) -> Run:
    return solved(CENTRE_CRACK, [f"Constants={constants}", "ParaView output=none", *more])


def default_level(ratio: float, more: Sequence[str]) -> int:
    first = centre_crack(f"R={ratio}", [*more, "Mesh/Front refinements=automatic", "Analysis/Increment=automatic",
                                        "Analysis/Advances=1", "Analysis/Simulated cycles=1"])
    return round(-math.log2(128 * first.column("growth", "extension")[1]))


def three_levels(case: tuple[str, float, Sequence[str], float]) -> list[tuple[str, float, float]]:
    name, ratio, more, growth = case
    level = default_level(ratio, more)
    runs = [centre_crack(f"R={ratio}, level={level + finer}, growth={growth}", more) for finer in (-1, 0, 1)]
    coarse, default, fine = (share(result)[-1] for result in runs)
    error = share(runs[1], "K_open_error")[-1]
    label = f"{name}, R = {ratio}: {coarse:.3f}, {default:.3f} ± {error:.3f} at level {level}, and {fine:.3f}"
    return [(label, abs(fine - default), min(0.02, round(error, 3)))]


def levels(_: Path) -> Findings:
    """The default cells, between cells twice and half as large. At R = 0.5 the wake settles much sooner."""
    cases = [(name, ratio, more, 1 / 32 if ratio > 0.3 else 1 / 8)
             for ratio in (0.1, -1, 0.5) for name, more in HARDENINGS.items()]
    with ThreadPoolExecutor(int(os.environ.get("FISSURA_JOBS", 2))) as pool:
        for found in pool.map(three_levels, cases):
            yield from found


def strain(_: Path) -> Findings:
    """Plane strain must either settle or be warned of."""
    more = ["Model=plane strain"]
    level = default_level(0.1, more)
    runs = [centre_crack(f"R=0.1, level={level + finer}, growth=1/32", more) for finer in (-1, 0, 1)]
    values = ", ".join(f"{share(result)[-1]:.3f}" for result in runs)
    n_silent = sum("only in plane stress" not in result.output for result in runs)
    yield f"Runs with no warning; K_open / K_max = {values}", n_silent, 0


def overloaded(factor: float, level: int) -> tuple[Run, int]:
    """At constant K, whose plastic zone is 0.051. The overload comes after 0.031."""
    advance = 4 * 2 ** level
    return centre_crack(f"R=0.1, level={level}, growth={1 / 32 + (3 / 32 if factor < 2 else 1 / 16)}",
                        ["Analysis/Constant K=1.4e8", f"Analysis/Overloads={advance}, {factor}"]), advance


def overload(_: Path) -> Findings:
    """The delay is the cycles beyond those at the rate before the overload."""
    def delay(result: Run, advance: int) -> float:
        cycles, way, rate = (result.column("growth", name) for name in ("cycles", "extension", "rate"))
        return cycles[-1] - cycles[advance - 1] - (way[-1] - way[advance - 1]) / rate[advance - 1]

    level = default_level(0.1, ["Analysis/Constant K=1.4e8"])
    for factor in (1.5, 2):
        runs = [overloaded(factor, level + finer) for finer in (0, 1)]
        arrests = [result.summary["notes"]["stop"].startswith("arrest") for result, _ in runs]
        words = " and ".join(("arrest" if arrest else f"a delay of {delay(*run):.4g} cycles") +
                             f" (K_open / K_max up to {max(share(run[0])):.3f})" for run, arrest in zip(runs, arrests))
        change = math.inf if any(arrests) else abs(delay(*runs[1]) / delay(*runs[0]) - 1)
        yield f"After {factor}: {words}", 0 if factor == 2 and all(arrests) else change, 0.25


def lip_profile(result: Run, places: Sequence[float]) -> list[float]:
    return result.column("profile", "opening")[-len(places):]


def thesis(_: Path) -> Findings:
    """HRR functions on cells four times the default's, against plain cells of half the default's."""
    more, growth = HARDENINGS["power law"], 3 / 32
    level = default_level(0.1, more)
    places = [1 + growth - behind for behind in (0.02, 0.04, 0.06, 0.08, 0.15, 0.5)]
    points = "; ".join(f"{x}, 0" for x in places)
    more = [*more, "Postprocess profile/Type=lips", f"Postprocess profile/Points={points}"]
    fine = centre_crack(f"R=0.1, level={level + 1}, growth={growth}", more)
    coarse = centre_crack(f"R=0.1, level={level - 2}, growth={growth}",
                          [*more, "Crack centre/Tip enrichment=hrr", "Analysis/Increment=h / 2",
                           "Analysis/Advances=rint(2 * growth / h)"])
    plain = centre_crack(f"R=0.1, level={level - 2}, growth={growth}", more)
    yield (f"K_open / K_max: {share(coarse)[-1]:.3f} against {share(fine)[-1]:.3f}, and {share(plain)[-1]:.3f} without "
           "HRR functions", abs(share(coarse)[-1] - share(fine)[-1]), 0.05)
    yield ("The lips' opening at the peak",
           max(abs(own / right - 1) for own, right in zip(lip_profile(coarse, places), lip_profile(fine, places))), 0.1)
    residual = float(coarse.summary["notes"]["largest residual just after an advance"])
    yield "The residual after an advance", residual, 1e-8


def through(_: Path) -> Findings:
    result = solved("closure/through_crack.prm", ranks=2)
    shares = share(result)
    last = [row for row in result.tables["fronts"] if row["advance"] == result.tables["fronts"][-1]["advance"]]
    along = [float(row["K_open"]) / float(row["K_max"]) for row in sorted(last, key=lambda row: float(row["z"]))]
    yield f"Minutes on 2 ranks, for {result.summary['dofs']} unknowns", result.seconds / 60, 5
    yield f"The change of K_open / K_max = {shares[-1]:.3f} in three advances", abs(shares[-1] - shares[-4]), 0.02
    yield f"In the middle, {along[0]:.3f}, less at the surface, {along[-1]:.3f}", along[0] - along[-1], -0.02


def plastic_k(_: Path) -> Findings:
    """The inclined SE(T) of Elguedj (2006, section 3.6.2): K with plasticity and HRR functions, over the elastic K."""
    plastic = solved("elguedj/inclined_set.prm")
    elastic = solved("elguedj/inclined_set.prm",
                     ["Material steel/Yield stress=1e15", "Crack edge/Tip enrichment=elastic"])
    ratios = [own / right for own, right in zip(plastic.column("sif", "K1"), elastic.column("sif", "K1"))]
    yield f"K1 at the first step is {ratios[0]:.4f} times the elastic one", abs(ratios[0] - 1), 0.01
    # Irwin's correction lengthens the crack by half of the plastic zone, here at the 0.2 % proof stress of 281 MPa.
    # K of an edge crack across half of the width goes as its length^1.9.
    irwin = 1.9 * (elastic.column("sif", "K1")[-1] / 281e6) ** 2 / (6 * math.pi) / 0.1
    gain = ratios[-1] / ratios[0] - 1
    yield f"At the peak it has gained {100 * gain:.1f} %, and by Irwin {100 * irwin:.1f} %", abs(gain / irwin - 1), 0.25


def picture(_: Path) -> Findings:
    """Draws doc/pictures/openings.png, for a peak of 0.3 of the flow stress."""
    ratios = [-1, -0.5, 0, 0.25, 0.5]
    computed = [share(centre_crack(f"R={ratio}, level={default_level(ratio, [])}, "
                                   f"growth={1 / 32 if ratio > 0.3 else 1 / 4 if ratio < 0 else 1 / 8}"))[-1]
                for ratio in ratios]
    strips = [strip_yield_opening(ratio, 1) for ratio in ratios]
    for ratio, own, strip in zip(ratios, computed, strips):
        yield (f"R = {ratio}: computed {own:.3f}, strip yield {strip:.3f}, Newman {newman_opening(ratio, 1):.3f}",
               abs(own - newman_opening(ratio, 1)), 0.04)
    matplotlib.use("agg")
    smooth = [step / 20 for step in range(-20, 15)]
    pyplot.figure(figsize=(5, 3.6))
    pyplot.plot(smooth, [newman_opening(ratio, 1) for ratio in smooth], "k-", label="Newman (1984)")
    pyplot.plot(ratios, strips, "s", fillstyle="none", label="Retardation: strip yield")
    pyplot.plot(ratios, computed, "o", label="Closure = computed")
    pyplot.gca().set(xlabel="R", ylabel="K_open / K_max", ylim=(0, 1))
    pyplot.legend(loc="lower right")
    pyplot.savefig(BENCHMARKS.parent / "doc/pictures/openings.png", dpi=80, bbox_inches="tight")


if __name__ == "__main__":
    sys.exit(judge_studies([levels, strain, overload, thesis, through, plastic_k, picture]))
