"""validate.py FISSURA [PATTERN...]: runs the cases that have Check blocks. With no pattern, writes doc/cases.md.

In a case, `# Also: --set ...` adds a run with those settings, and `# Code_Aster: ...` gives that code's error.
"""

import os
import re
import shlex
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from runner import BENCHMARKS, Run, row, run

SECTIONS = {
    "ssnv185": "SSNV185: an edge crack in a 3D plate",
    "ssnv511": "SSNV511: crossing interfaces",
    "sdls120": "SDLS120: modes of a pre-stressed plate",
    "handbook": "Handbook cases",
    "elguedj": "Plasticity and closure, after Elguedj (2006)",
    "closure": "Closure of a centre crack",
}

INTRODUCTION = """# Validation cases

`./bootstrap benchmarks` wrote these tables from a run of every case in `benchmarks/`. {passed} of {total} runs pass.
A line shows, for one quantity, the check that comes nearest to its tolerance, at its worst row over all front points,
rings and steps. Errors are relative, or absolute where the reference is 0.

The references for the plate of SSNV185 and for SDLS120 come from conforming, graded meshes of degree 8 with a real
slit (0.002 %); those for SE(T) from CalculiX on graded quadratic meshes (0.1 %). The others are closed forms or
handbook formulas, which each file names. Code_Aster's errors are those recorded in its 2020 test base, on the same
mesh where there is one.
The cases that we have run in Code_Aster 18 are in [validation](validation.md#beside-code_aster).
"""


@dataclass
class Case:
    name: str
    settings: list[str]
    title: str
    aster: str


def find_cases(patterns: list[str]) -> list[Case]:
    cases = []
    for section in SECTIONS:
        for path in sorted((BENCHMARKS / section).glob("*.prm")):
            name, text = f"{section}/{path.name}", path.read_text()
            if patterns and not any(pattern in name for pattern in patterns) or text.startswith("# No checks"):
                continue
            title = "".join(re.findall(r"^set Title *= *(.*)", text, re.M))
            aster = "".join(re.findall(r"^# Code_Aster: (.*)", text, re.M))
            cases.append(Case(name, [], title, aster))
            for line in re.findall(r"^# Also: (.*)", text, re.M):
                cases.append(Case(name, shlex.split(line)[1::2], "", ""))
    return cases


def severity(check: dict[str, Any]) -> float:
    if check["value"] is None:
        return float("inf")
    return float(abs(check["value"] - check["reference"]) / max(check["tolerance"], 1e-300))


def figures(check: dict[str, Any]) -> list[str]:
    value, reference, tolerance = check["value"], check["reference"], check["tolerance"]
    if value is None:
        return ["", "no rows", "", ""]
    if reference == 0:
        return ["0", f"{value:.2g}", f"{value:.2g}", f"{tolerance:.2g}"]
    error = 100 * (value - reference) / abs(reference)
    return [f"{reference:.7g}", f"{value:.7g}", f"{error:+.3g} %", f"{100 * tolerance / abs(reference):.3g} %"]


def lines_of(case: Case, result: Run) -> list[str]:
    shown = "; ".join(setting.split("/")[-1].removeprefix("Constants=") for setting in case.settings)
    label = f"`{case.name.split('/')[1]}` " + (f"with {shown}" if shown else case.title.split(": ")[-1])
    if result.status not in (0, 3):
        return [row(label, f"**exit status {result.status}**", "", "", "", "", case.aster)]
    worst: dict[tuple[str, bool], dict[str, Any]] = {}
    for check in result.summary["checks"]:
        key = (check["quantity"].split("/")[-1], check["reference"] == 0)
        worst[key] = max(worst.get(key, check), check, key=severity)
    return [
        row(label if i == 0 else "", column + ("" if check["passed"] else " **fails**"), *figures(check),
            case.aster if i == 0 else "")
        for i, ((column, _), check) in enumerate(worst.items())
    ]


def run_case(case: Case) -> Run:
    result = run(case.name, case.settings)
    verdict = "passed" if result.status == 0 else "FAILED"
    print(f"{case.name} {' '.join(case.settings)}: {verdict} ({result.seconds:.0f} s)", flush=True)
    if result.status != 0:
        lines = result.output.splitlines()
        print("\n".join([line for line in lines if "FAILED" in line] or lines[-3:]), flush=True)
    return result


def main() -> int:
    cases = find_cases(sys.argv[2:])
    if not cases:
        sys.exit("No case matches. A pattern is part of a path, such as ssnv185/c.")
    with ThreadPoolExecutor(int(os.environ.get("FISSURA_JOBS", os.cpu_count() or 1))) as pool:
        results = list(pool.map(run_case, cases))
    passed = sum(result.status == 0 for result in results)
    page = [INTRODUCTION.format(passed=passed, total=len(cases))]
    for section, title in SECTIONS.items():
        lines = [line for case, result in zip(cases, results) if case.name.startswith(section + "/")
                 for line in lines_of(case, result)]
        heading = row("Case", "Quantity", "Reference", "Fissura", "Error", "Allowed", "Code_Aster's error")
        page += [f"## {title}\n", heading, "|---" * 7 + "|", *lines, ""] if lines else []
    if sys.argv[2:]:
        print("\n".join(page[1:]))
    else:
        (BENCHMARKS.parent / "doc" / "cases.md").write_text("\n".join(page))
    return 0 if passed == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
