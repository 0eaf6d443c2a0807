"""Every neutral change: a rewriting of a model that must leave its results as they are. Each is one function.

They are made in the order of their definition. `needs` says when a change is neutral, as catalogue.py explains.
"""

from dataclasses import replace

import features
from bodies import without_slit
from case import EXPANSION, GROWTH, MASS, NOMINAL, POISSON, YOUNG, Case, Cycle
from catalogue import KINDS, change
from cracks import polylines
from deck import LENGTH, STRESS, AboutZ, Block, Place, Value, evaluate, value
from profiles import turn
from runner import Run

TWICE, ANOTHER_WAY, NOTHING, MOVE, OTHERWISE = KINDS
# The lips are open at the peak, which `is_open` checks, and so they are all through the cycle.
STAYS_OPEN = "!modal; !negative valleys; !fatigue | !not proportional; !partly shut; !shut in shear; !plasticity"


def is_open(first: Run) -> bool:
    openings = first.column("lips", "opening")
    return max(first.column("lips", "pressure")) < 1e-3 * NOMINAL and min(openings) > -1e-3 * max(openings)


def is_pure_opening(first: Run) -> bool:
    modes = zip(first.column("load_cases", "K1"), first.column("load_cases", "K2"))
    return is_open(first) and all(abs(k2) < 0.03 * abs(k1) for k1, k2 in modes)


def cycle_of(case: Case) -> Cycle:
    assert case.cycle
    return case.cycle


def named(case: Case, name: str) -> Block:
    return case.set("Load", name)


def restate(load: Block, type_: str, **entries: Value | str) -> None:
    """Gives a load another type. It keeps its name, and its place in the cycle."""
    load.entries = {key: entry for key, entry in load.entries.items() if key == "Cycling"}
    load.entries.update(entries, Type=type_)


# Say it another way: loads.

@change(ANOTHER_WAY, "pressed mouth as lip pressure", 0.7, "pressed mouth; !lip pressure; !plasticity | !partly shut; "
        "!plasticity | !shut in shear; !pair of polylines | !growth", favours="straight; static")
def fluid_on_lips(case: Case) -> None:
    """A branch is as wet as the crack that it starts from."""
    fluid = named(case, "fluid")
    wet = "c0" if case.has("pair of polylines") else "all"
    case.blocks.append(lips := replace(fluid, name="wet lips"))
    at_mouth = evaluate(fluid.value().components[0], case.body.mouth)
    restate(lips, "lip pressure", Crack=wet, Value=value(STRESS, at_mouth))
    if case.random.random() < 0.5:
        fluid.entries["Enters_cracks"] = "false"


@change(ANOTHER_WAY, "temperature as residual stress", 0.6,
        "heat; !modulus of T; steady loads | !fatigue; steady loads | !path dependent",
        favours="temperature step; static")
def heat_as_stress(case: Case) -> None:
    is_thin = case.has("plane stress")
    modulus = YOUNG * EXPANSION / (1 - POISSON if is_thin else 1 - 2 * POISSON)
    for heat in case.all("Load", "temperature"):
        stress = f"-{modulus} * ({heat.value().components[0]})"
        heat.entries = {"Type": "residual stress", "Value": value(STRESS, stress, stress, 0 if is_thin else stress, 0)}


# An even tension on all the surface causes that stress everywhere, if the part is free to swell.
@change(ANOTHER_WAY, "uncracked stress as tension", 0.7, "uncracked stress; !displacement support; !imposed motion; "
        "!two Materials; !modulus of T; !prestress; !cohesive", favours="static")
def stress_as_tension(case: Case) -> None:
    mean = named(case, "mean")
    restate(mean, "pressure", Boundary="the skin", Value=value(STRESS, "-" + mean.value().components[0]),
            Enters_cracks="false")


@change(ANOTHER_WAY, "lip pressure as uncracked stress", 0.5,
        "lip pressure; !not plane; !embedded | !3d; !growth; !plasticity; !pressed mouth; !cohesive")
def lips_as_stress(case: Case) -> None:
    wedge = named(case, "wedge")
    restate(wedge, "uncracked stress", Value=value(STRESS, 0, wedge.value().components[0], 0, 0))


@change(ANOTHER_WAY, "pressure as traction", 0.3, "pressure")
def pressure_as_traction(case: Case) -> None:
    pull = named(case, "pull")
    tension, side = f"-({pull.value().components[0]})", features.loaded_side(case)
    components = ["0", tension] if side == "the head" else [tension, "0"]
    restate(pull, "traction", Boundary=side, Value=value(STRESS, *components))
    pull.is_smooth = False


@change(ANOTHER_WAY, "traction cut by a condition", 0.4, "traction; !imposed motion; !half as whole")
def traction_in_parts(case: Case) -> None:
    """A Boundary picks one part of the head, and a formula the other."""
    drag = named(case, "drag")
    case.blocks.append(replace(drag, name="left drag", entries={**drag.entries, "Boundary": "the left of the head"}))
    drag.entries["Value"] = value(STRESS, 0, f"{drag.value().components[1]} * (X > {case.body.cut_in_head()})")


@change(ANOTHER_WAY, "gravity as body force", 0.5, "gravity")
def gravity_as_force(case: Case) -> None:
    weight = named(case, "weight")
    restate(weight, "body force", Value=replace(weight.value().times(MASS), unit=(-1, 1)))


# A spin also softens the modes, which a fixed force does not.
@change(ANOTHER_WAY, "rotation as body force", 0.5, "rotation; !prestress")
def rotation_as_force(case: Case) -> None:
    spin = named(case, "spin")
    speed, centre = spin.entries["Angular_velocity"], spin.entries.get("Center", Place(-case.view.shift.real))
    assert isinstance(speed, AboutZ) and isinstance(centre, Place)
    arm = [f"X - {centre.point.real}", "0" if case.has("axisymmetric") else f"Y - {centre.point.imag}"]
    restate(spin, "body force", Value=value((-1, 1), *arm).times(MASS * speed.size ** 2))


@change(ANOTHER_WAY, "Field for formula", 0.1, "pressure | uncracked stress | temperature | residual stress | submodel")
def field_for_formula(case: Case) -> None:
    case.uses_fields = not case.uses_fields


# Say it another way: cracks and lips.

@change(ANOTHER_WAY, "explicit contact", 0.3, "touching lips | frictionless contact; "
        "!free lips while open; !friction while open; !free lips in compression", favours="partly shut; touching lips")
def explicit_contact(case: Case) -> None:
    if case.has("touching lips"):
        features.frictionless_contact(case)
    else:
        case.remove("Interface")


# Under one load in pure opening, the whole crack shuts at once, and the law must see the same compression.
@change(ANOTHER_WAY, "free lips in compression", 0.8, "negative valleys; touching lips | frictionless contact; "
        "straight; !inclined; !not proportional; !heat; !pressed mouth", favours="nasgro", holds=is_pure_opening)
def free_in_compression(case: Case) -> None:
    case.remove("Interface")
    features.free_lips(case)


@change(ANOTHER_WAY, "crack typed from outside", 0.15, "straight | kinked | curved; !ellipse")
def crack_restated(case: Case) -> None:
    """In 3D, a kinked one also goes from level sets to STL, or back."""
    case.view.restated = not case.view.restated


@change(ANOTHER_WAY, "ellipse as triangles", 0.4, "ellipse")
def ellipse_as_triangles(case: Case) -> None:
    case.view.has_triangles = True


@change(ANOTHER_WAY, "slit as cut cells", 0.4, "meshed crack")
def slit_as_cut(case: Case) -> None:
    case.body = without_slit(case.body)


@change(ANOTHER_WAY, "half as whole", 0.6,
        "half model; !force; !bearing; !rotation; !two Materials; !Material in two; !modal")
def half_as_whole(case: Case) -> None:
    case.body = without_slit(case.body)
    case.blocks = [each for each in case.blocks if each.name != "roller"]
    features.rigid_modes(case)
    for each in case.all("Load") + case.all("Support"):
        if each.entries.get("Boundary") == "the head":
            each.entries["Boundary"] = "the ends"
        if isinstance(vector := each.entries.get("Value"), Value) and len(vector.components) == 2:
            x, y = vector.components
            each.entries["Value"] = replace(vector, components=(x, f"({y}) * ((Y > 0) - (Y < 0))"))


# Say it another way: cycles and laws.

@change(ANOTHER_WAY, "ratio as history", 0.3, "Load ratio; !ratio as mission")
def ratio_as_history(case: Case) -> None:
    cycle_of(case).form = "history"


@change(ANOTHER_WAY, "ratio as mission", 0.4, "Load ratio; !life | !modulus of T", favours="friction; shut in shear")
def ratio_as_mission(case: Case) -> None:
    cycle_of(case).form = "mission"
    case.random.shuffle(cycle_of(case).series)


@change(ANOTHER_WAY, "history as mission", 0.5, "Load history; !life | !modulus of T",
        favours="partly shut; frictionless contact")
def history_as_mission(case: Case) -> None:
    cycle_of(case).form = "mission"


@change(ANOTHER_WAY, "steady load as a column", 0.5, "mission; steady loads | partly shut | shut in shear; !friction")
def steady_as_column(case: Case) -> None:
    for each in case.blocks:
        if each.entries.pop("Cycling", None):
            cycle_of(case).own_series[each.origin] = [1] * len(cycle_of(case).series)


@change(ANOTHER_WAY, "paris as walker", 0.2, "paris; !elber; !strip yield; !paris as table")
def paris_as_walker(case: Case) -> None:
    features.power_law(case, "walker", Walker_exponent=1)


@change(ANOTHER_WAY, "paris as table", 0.25, "paris")
def paris_as_table(case: Case) -> None:
    features.tabulate(case, [(k * case.nominal_k, case.nominal_rate(k * case.nominal_k)) for k in (0.1, 1, 10)])


REPLAYS = "advances; !life; !friction; !modulus of T | !mission; !modulus of T | !ratio as mission; " \
    "!modulus of T | !history as mission; !friction while open"


@change(ANOTHER_WAY, "fatigue as life", 0.25, REPLAYS)
def fatigue_as_life(case: Case) -> None:
    case.is_replayed = True


# The path of one plane crack in 2D is the same under any law and cycle.
@change(ANOTHER_WAY, "life from another run", 0.4, REPLAYS + "; !fatigue as life; straight; !inclined; !3d; "
        "!mission; !ratio as mission; !history as mission; !modulus of T; !shut in shear")
def life_from_another_run(case: Case) -> None:
    case.is_replayed = case.replays_plain_run = True


# Say it twice.

@change(TWICE, "Material in two", 0.12, "!two Materials", favours="wide plastic zone; straight; normal support")
def material_in_two(case: Case) -> None:
    case.set("Material", "inlay", **case.all("Material")[0].entries, Region="inlay")


@change(TWICE, "each Load in two", 0.2)
def loads_in_two(case: Case) -> None:
    for each in case.all("Load"):
        case.blocks.remove(each)
        case.blocks += [each.share(each.name, 0.25), each.share(f"more {each.name}", 0.75)]


@change(TWICE, "crack in two legs", 0.15, "straight; !3d; !crack typed from outside")
def crack_in_two(case: Case) -> None:
    mouth, tip = case.body.mouth, case.body.tip
    case.body.cracks.write = lambda view: polylines([[mouth, mouth + 0.3 * (tip - mouth), tip]], view)


@change(TWICE, "block twice", 0.3, "Load history | mission")
def block_twice(case: Case) -> None:
    cycle = cycle_of(case)
    case.cycle = replace(cycle, series=2 * cycle.series, repeats=2,
                         own_series={name: 2 * series for name, series in cycle.own_series.items()})


# With a retardation or with friction, a list of cycles is another path than the series.
@change(TWICE, "counts in two", 0.4, "Load history; !retardation; !friction; !history as mission; !block twice")
def counts_in_two(case: Case) -> None:
    cycle = cycle_of(case)
    valley, peak, low, high, *others = cycle.series
    cycle.form, cycle.counted = "cycles", [(high, low, 1), (peak, valley, 1), (high, low, len(others) // 2)]


@change(TWICE, "rows between a table's rows", 0.6, "rate table", favours="plateau")
def rows_between(case: Case) -> None:
    rows = case.rates
    case.rates = rows[:1]
    for a, b in zip(rows, rows[1:]):
        case.rates += [(a[0] ** (1 - t) * b[0] ** t, a[1] * (b[1] / a[1]) ** t, *a[2:])
                       for t in (0.25, 0.5, 0.75) if a[2:] == b[2:]] + [b]


# Add what does nothing.

@change(NOTHING, "free lips while open", 0.3, f"{STAYS_OPEN}; !cohesive; !friction while open", holds=is_open)
def free_while_open(case: Case) -> None:
    case.remove("Interface")
    if not case.has("free lips"):
        features.free_lips(case)


@change(NOTHING, "friction while open", 0.2, f"{STAYS_OPEN}; !cohesive; !friction; !life", holds=is_open)
def friction_while_open(case: Case) -> None:
    case.remove("Interface")
    features.friction(case)


# Some changes make a load an uncracked stress, and some features are one.
@change(NOTHING, "yield stress never reached", 0.2,
        "static; !plasticity; !modulus of T; !uncracked stress; !partly shut; "
        "!shut in shear; !lip pressure as uncracked stress; degree 2 | hypercubes | plane stress; "
        "!other cells | degree 2; !other degree")
def never_yields(case: Case) -> None:
    for material in case.all("Material"):
        material.entries.update(Type="von mises", Yield_stress=value(STRESS, 1e6 * NOMINAL))


@change(NOTHING, "zero load", 0.15)
def zero_load(case: Case) -> None:
    features.load(case, "nothing", "body force", Value=value(STRESS, 0, 0))


@change(NOTHING, "retardation at constant amplitude", 0.4, "advances; Load ratio; !retardation; !not proportional")
def idle_retardation(case: Case) -> None:
    """Beside a steady load, K may have two cycles in one of the loads."""
    features.willenborg(case)


@change(NOTHING, "points on a ramp", 0.2, "Load history | mission; !counts in two")
def points_on_ramp(case: Case) -> None:
    """A state that lies on the way from the peak to the next one. Contact alone keeps K monotonic on the way."""
    cycle = cycle_of(case)
    for series in [cycle.series, *cycle.own_series.values()]:
        series.insert(2, (series[1] + series[2]) / 2)


# Move it.

@change(MOVE, "start at another row", 0.4, "Load history | mission; !counts in two",
        favours="friction; shut in shear; mission")
def another_row(case: Case) -> None:
    cycle = cycle_of(case)
    first = case.random.randrange(1, len(cycle.series), 2)
    for series in [cycle.series, *cycle.own_series.values()]:
        series[:] = series[first:] + series[:first]


@change(MOVE, "rotate", 0.2, "!axisymmetric")
def rotate(case: Case) -> None:
    case.view.rotation = (case.random.choice([1j, -1, -1j]) if case.body.part.is_grid
                          else turn(case.random.uniform(0, 360)))


@change(MOVE, "mirror", 0.2)
def mirror(case: Case) -> None:
    case.view.mirrored = True


@change(MOVE, "shift", 0.15)
def shift(case: Case) -> None:
    case.view.shift += 50j if case.has("axisymmetric") else 100 + 50j


@change(MOVE, "other units", 0.25)
def other_units(case: Case) -> None:
    """Metres and pascals, or inches and ksi."""
    case.view.scale, case.view.stress = case.random.choice([(1e-3, 1e6), (1 / 25.4, 0.145)])


@change(MOVE, "reorder blocks", 0.2)
def reorder(case: Case) -> None:
    case.order = case.random.randrange(1, 1000)


# Compute it otherwise.

@change(OTHERWISE, "finer mesh", 0.12)
def finer_mesh(case: Case) -> None:
    case.view.cell_factor = case.random.choice([0.85, 0.7])


@change(OTHERWISE, "other cells", 0.08, "!plasticity | degree 2 | plane stress")
def other_cells(case: Case) -> None:
    case.body.part.simplex = not case.body.part.simplex


@change(OTHERWISE, "part as STEP", 0.15, "simplices; !slit; !two Materials; !Material in two; !other cells")
def part_as_step(case: Case) -> None:
    case.is_from_step = True


@change(OTHERWISE, "other degree", 0.06, "!plasticity | hypercubes | plane stress; !plasticity | !other cells")
def other_degree(case: Case) -> None:
    case.body.part.degree = 3 - case.body.part.degree


@change(OTHERWISE, "another ring", 0.3, "static | propagation", favours="temperature step")
def another_ring(case: Case) -> None:
    case.set("Postprocess", "sif", Inner_radius=value(LENGTH, 0.15 * case.length),
             Outer_radius=value(LENGTH, 0.3 * case.length))


@change(OTHERWISE, "shorter advances", 0.15, "advances")
def shorter_advances(case: Case) -> None:
    case.set("Analysis", Increment=value(LENGTH, GROWTH * case.length / 3))


@change(OTHERWISE, "more load steps", 0.15, "static")
def more_steps(case: Case) -> None:
    case.set("Analysis", Steps=5 if case.has("plasticity") else 2)


@change(OTHERWISE, "a K tolerance", 0.06, "static; !K tolerance; !cohesive")
def a_k_tolerance(case: Case) -> None:
    features.k_tolerance(case)


@change(OTHERWISE, "other solver", 0.04)
def other_solver(case: Case) -> None:
    case.remove("Solver")
    case.set("Solver", Type="direct" if case.has("iterative solver") else "iterative")


@change(OTHERWISE, "two ranks", 0.03)
def two_ranks(case: Case) -> None:
    case.view.ranks = 2


@change(OTHERWISE, "resume", 0.15, "advances | propagation")
def resume(case: Case) -> None:
    case.is_resumed = True


@change(ANOTHER_WAY, "tables as exports", 0.3, "Load history | mission | table | Fields")
def tables_as_exports(case: Case) -> None:
    case.has_exports = True
