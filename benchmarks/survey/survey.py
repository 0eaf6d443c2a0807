"""Runs seeded random models, each in two ways that must give the same results. By default they have random features,
and the second way is a few neutral changes. With --identities they have random shapes and one load."""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import by_identities
import error_bars
import neutral

# Of so many models, 3 are 3D: in the survey of neutral changes, and in that of identities.
PER_THREE_SOLID = {False: 53, True: 28}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./bootstrap survey", description=__doc__)
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=56,
                        help="models, of which 3 in 53 are 3D, or with --identities 3 in 28 (default: 56)")
    parser.add_argument("--dimension", type=int, choices=[2, 3], help="draw only models of this dimension")
    parser.add_argument("--patience", type=int, default=1, help="a factor on the time limits, for a busy machine")
    parser.add_argument("--only", type=int, nargs="+", metavar="NUMBER", help="run these models, and keep their files")
    parser.add_argument("--output", type=Path, default=Path("survey.results"),
                        help="gets the parameter files of each model that fails")
    group = parser.add_argument_group("neutral changes")
    group.add_argument("--list", action="store_true", help="list the features and the changes, and run nothing")
    group.add_argument("--with", dest="having", nargs="+", default=[], metavar="NAME",
                       help="draw only models that have all these features and changes")
    group.add_argument("--missing", action="store_true", help="list the pairs that were not covered, however many")
    group.add_argument("--no-culprit", action="store_true",
                       help="do not run a model that fails again with its changes one at a time")
    group = parser.add_argument_group("identities")
    group.add_argument("--identities", action="store_true",
                       help="advance each crack once, and compare K; the options below imply it")
    group.add_argument("--grow", action="store_true",
                       help="grow each crack to its end or to 3 times its size, in 3D 10, and compare lives")
    group.add_argument("--error-bars", action="store_true",
                       help="compare each K, or with --grow each life, with a much finer run's, and plot the bars")
    group.add_argument("--closure", action="store_true",
                       help="in 2D, compute closure over half a plastic zone, and compare the opening loads")
    group.add_argument("--quadratic-simplices", action="store_true",
                       help="draw only models on triangles or tetrahedra of degree 2")
    options = parser.parse_args()
    options.identities |= options.grow or options.closure or options.quadratic_simplices or options.error_bars
    if options.identities and (options.having or options.missing or options.no_culprit):
        parser.error("--with, --missing and --no-culprit are for neutral changes, not for identities")
    return options


def main() -> int:
    options = parse()
    if options.list:
        neutral.list_catalogue()
        return 0
    # Runs on two ranks share the cores with the others.
    os.environ.update(OMPI_MCA_mpi_yield_when_idle="1", OMPI_MCA_hwloc_base_binding_policy="none")
    n_solid = {None: 3 * options.count // PER_THREE_SOLID[options.identities], 2: 0,
               3: options.count}[2 if options.closure else options.dimension]
    counts = {dim: count for dim, count in [(2, options.count - n_solid), (3, n_solid)] if count > 0}
    with ThreadPoolExecutor(int(os.environ.get("FISSURA_JOBS", os.cpu_count() or 1))) as pool:
        kind = error_bars if options.error_bars else by_identities if options.identities else neutral
        n_failed = kind.survey(options, counts, pool)
    print(f"\n{n_failed} failed. Their parameter files are in {options.output}." if n_failed else "\nAll passed.")
    return 1 if n_failed else 0


if __name__ == "__main__":
    sys.exit(main())
