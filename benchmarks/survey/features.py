"""Every feature that the survey draws, and the pairs that Fissura refuses. To add one, add a function here.

catalogue.py says how `needs` is written. Values are in the model's own frame, where the crack grows toward +x.
"""

import math

from case import EXPANSION, GROWTH, MASS, MOST_CYCLES, NOMINAL, POISSON, YOUNG, Case, Cycle
from catalogue import ALIASES, GROUPS, feature, members, refused, trait
from deck import DENSITY, INTENSITY, LENGTH, NONE, STRESS, AboutZ, Block, Entry, Place, value

GROUPS.update({"hypothesis": "", "analysis": "", "cell": "", "degree": "", "crack": "", "lips": "",
               "law": "fatigue", "cycle": "fatigue"})
ALIASES.update({
    "growth": "fatigue | propagation",
    "slit": "meshed crack | half model",
    # The loads that open a crack by themselves. They share the nominal stress.
    "driver": "pressure | traction | force | bearing | lip pressure | uncracked stress | pressed mouth | "
              "imposed motion",
    "heat": "temperature | temperature step",
    "retardation": "willenborg | strip yield",
    "rate table": "table | plateau",
    "not plane": "kinked | curved | branched polyline | inclined",
    "path dependent": "plasticity | friction | cohesive",
    # With these, the load in a cycle is not one load times a factor.
    "not proportional": "steady loads | residual stress | partly shut | shut in shear | mission",
})
# The rise in temperature that causes the nominal stress.
RISE = NOMINAL / (YOUNG * EXPANSION)


def start(case: Case) -> None:
    case.set("Material", "steel", Type="linear elastic", Young_modulus=value(STRESS, YOUNG), Poisson_ratio=POISSON,
             Density=value(DENSITY, MASS), Thermal_expansion=EXPANSION)
    if not case.has("modal"):
        case.set("Postprocess", "lips", Type="lips")


def share(case: Case) -> float:
    """The nominal stress of one driver."""
    return NOMINAL * (0.2 if case.has("shut in shear") else 1) / len(case.features.intersection(members("driver")))


def load(case: Case, name: str, type_: str, is_smooth: bool = False, /, **entries: Entry) -> Block:
    added = case.set("Load", name, Type=type_, **entries)
    added.is_smooth = is_smooth
    return added


def loaded_side(case: Case) -> str:
    return "the back" if case.has("imposed motion") else "the head"


def across(case: Case) -> str:
    """0 at the crack's mouth, and 1 at the back."""
    return f"((X - {case.body.mouth.real}) / {case.body.bounds()[1].real - case.body.mouth.real})"


def from_mouth(case: Case) -> str:
    """The distance in the profile's plane, over the crack's length."""
    return f"(((X - {case.body.mouth.real})^2 + (Y - {case.body.mouth.imag})^2)^0.5 / {case.length})"


def size(case: Case) -> complex:
    lower, upper = case.body.bounds()
    return upper - lower


# The body. bodies.py draws what has no function here.

@feature("plane strain", 4, "hypothesis")
def plane_strain(case: Case) -> None:
    case.hypothesis = "plane strain"


@feature("plane stress", 3, "hypothesis")
def plane_stress(case: Case) -> None:
    case.hypothesis = "plane stress"


@feature("axisymmetric", 2, "hypothesis")
def axisymmetric(case: Case) -> None:
    case.hypothesis = "axisymmetric"
    case.view.shift = case.random.choice([5, 20]) - case.body.bounds()[0].real


trait("3d", 1, "hypothesis")
trait("simplices", 1, "cell")
trait("hypercubes", 1, "cell")
trait("degree 1", 0.5, "degree")
trait("degree 2", 3, "degree")
trait("straight", 5, "crack")
trait("kinked", 1, "crack")
trait("curved", 1, "crack")
trait("embedded", 1, "crack", needs="!3d | ellipse")
trait("branched polyline", 0.5, "crack", needs="!3d")
trait("pair of polylines", 0.5, "crack", needs="!3d")
trait("meshed crack", 2, "crack")
trait("half model", 2, "crack", needs="normal support")
trait("inclined", 0.25, needs="!half model")


@feature("ellipse", 0.5, needs="3d; straight | embedded")
def ellipse(case: Case) -> None:
    """Automatic cells all around an embedded one would take as long as ten other models."""
    if case.has("embedded"):
        case.set("Mesh", Front_refinements=2)


@feature("STL crack", 0.5, needs="3d; kinked")
def stl_crack(case: Case) -> None:
    case.view.restated = True


# Materials.

@feature("plasticity", 0.15)
def plasticity(case: Case) -> None:
    yields = NOMINAL * (1.4 if case.has("wide plastic zone") else case.random.choice([2.5, 4]))
    yields *= 4 if case.has("partly shut") else 1  # the suction at the mouth must not pull the lips into collapse
    case.set("Material", "steel", Type="von mises", Yield_stress=value(STRESS, yields))
    if case.has("hrr") or case.random.random() < 0.3:
        case.set("Material", "steel", Hardening_coefficient=value(STRESS, 4 * yields), Hardening_exponent=5,
                 Hardening_form=case.random.choice(["added", "total"]))
    else:
        case.set("Material", "steel", Kinematic_modulus=value(STRESS, YOUNG / 20))


trait("wide plastic zone", 0.05, needs="plasticity")


@feature("hrr", 0.03, needs="plasticity; !slit")
def hrr(case: Case) -> None:
    for i in range(len(case.body.cracks.lines)):
        case.set("Crack", f"c{i}", Tip_enrichment="hrr")


@feature("modulus of T", 0.08, needs="heat")
def modulus_of_temperature(case: Case) -> None:
    case.set("Material", "steel", Young_modulus=value(STRESS, f"{YOUNG} * (1 - 0.1 * T / {RISE})"))


@feature("two Materials", 0.15)
def two_materials(case: Case) -> None:
    """The inlay is softer, and has the same thermal stress."""
    steel = case.all("Material")[0]
    case.set("Material", "inlay", **steel.entries, Region="inlay")
    case.set("Material", "inlay", Young_modulus=steel.value("Young_modulus").times(0.5),
             Thermal_expansion=2 * EXPANSION)


# Supports. The foot of a half model is its ligament.

@feature("displacement support", 0.25)
def clamp(case: Case) -> None:
    case.set("Support", "clamp", Type="displacement", Boundary="the back" if case.has("half model") else "the foot")


@feature("normal support", 0.6, needs="displacement support | rigid modes | point support")
def roller(case: Case) -> None:
    is_second = case.has("displacement support") and not case.has("half model")
    case.set("Support", "roller", Type="normal", Boundary="the back" if is_second else "the foot")


# A point that carries a force yields, and vibrates, as its cells allow.
@feature("point support", 0.2, needs="displacement support | rigid modes | !3d; "
         "displacement support | !modal; displacement support | normal support | !plasticity")
def point(case: Case) -> None:
    y = case.body.bounds()[0].imag
    case.set("Support", "point", Type="point", Point=Place(complex(case.body.ends(y)[1], y)),
             **{"Components": "y"} if case.has("axisymmetric") else {})


@feature("rigid modes", 0.7)
def rigid_modes(case: Case) -> None:
    case.set("Support", "free", Type="rigid modes")


@feature("imposed motion", 0.1, needs="displacement support | normal support")
def imposed_motion(case: Case) -> None:
    lift = share(case) / YOUNG * size(case).imag
    pull = case.set("Support", "lift", Type="normal", Boundary="the head", Value=value(LENGTH, lift))
    if case.has("submodel"):
        pull.entries.update(Type="displacement", Value=value(LENGTH, 0, lift))
        pull.is_smooth = True


# The head is a cut face. These parts are too small to be driven by an uncracked model.
trait("submodel", 0.04, needs="imposed motion; Fields")


# Loads.

@feature("pressure", 0.35)
def pressure(case: Case) -> None:
    load(case, "pull", "pressure", True, Boundary=loaded_side(case),
         Value=value(STRESS, f"-{share(case)} * (1.1 - 0.2 * {across(case)})"))


@feature("traction", 0.25)
def traction(case: Case) -> None:
    load(case, "drag", "traction", Boundary=loaded_side(case), Value=value(STRESS, 0, share(case)))


@feature("force", 0.15)
def force(case: Case) -> None:
    left, right = case.body.ends(case.body.bounds()[1].imag)
    radius = (left + right) / 2 + case.view.shift.real
    total = share(case) * (right - left) * (radius if case.has("axisymmetric") else case.body.part.thickness or 1)
    power = 2 if case.has("3d", "axisymmetric") else 1
    load(case, "grip", "force", Boundary=loaded_side(case), Force=value((power, 1), 0, total),
         **{} if case.has("axisymmetric") else {"Moment": AboutZ((power + 1, 1), -0.03 * total * (right - left))})


@feature("bearing", 0.1)
def bearing(case: Case) -> None:
    total = share(case) * size(case).real * (case.body.part.thickness or 1) / 3
    load(case, "pin", "bearing", Boundary="the pin", Force=value((case.dim - 1, 1), 0, total))


@feature("lip pressure", 0.15)
def lip_pressure(case: Case) -> None:
    load(case, "wedge", "lip pressure", Value=value(STRESS, f"{share(case)} * (1 + {across(case)})"))


@feature("uncracked stress", 0.2)
def uncracked_stress(case: Case) -> None:
    mean = 0.7 * share(case)
    load(case, "mean", "uncracked stress", True,
         Value=value(STRESS, mean, mean, 0 if case.has("plane stress") else mean, 0))
    load(case, "bending", "uncracked stress", True, Value=value(STRESS, 0, f"{mean} * (1 - {across(case)})", 0, 0))


@feature("pressed mouth", 0.15, needs="!embedded")
def pressed_mouth(case: Case) -> None:
    load(case, "fluid", "pressure", Boundary="the rim",
         Value=value(STRESS, f"{share(case)} * min(1, max(0, 2 - 4 * {from_mouth(case)}))"))


@feature("body force", 0.12)
def body_force(case: Case) -> None:
    load(case, "magnet", "body force",
         Value=value((-1, 1), 0, f"{0.6 * NOMINAL / size(case).imag} * (1 - {across(case)} / 2)"))


@feature("gravity", 0.1)
def gravity(case: Case) -> None:
    load(case, "weight", "gravity", Value=value(LENGTH, 0, 0.4 * NOMINAL / (MASS * size(case).imag)))


@feature("rotation", 0.1)
def rotation(case: Case) -> None:
    lower, upper = case.body.bounds()
    if case.has("axisymmetric"):
        speed = math.sqrt(0.5 * NOMINAL / MASS) / (upper + case.view.shift).real
        load(case, "spin", "rotation", Angular_velocity=AboutZ(NONE, speed))
    else:
        load(case, "spin", "rotation", Center=Place(complex((lower + upper).real / 2, lower.imag)),
             Angular_velocity=AboutZ(NONE, math.sqrt(0.7 * NOMINAL / MASS) / size(case).imag))


@feature("temperature", 0.15)
def temperature(case: Case) -> None:
    load(case, "quench", "temperature", True, Value=value(NONE, f"-{RISE} * (1 - {across(case)})^2 / 2"))


@feature("temperature step", 0.07)
def temperature_step(case: Case) -> None:
    """It is just behind the tip or just ahead of it, and so inside the ring."""
    at = case.body.tip.real + case.length * case.random.choice([-1, 1]) * case.random.uniform(0.05, 0.2)
    load(case, "cladding", "temperature", Value=value(NONE, f"-{RISE} * (X < {at})"))


@feature("residual stress", 0.15)
def residual_stress(case: Case) -> None:
    load(case, "weld", "residual stress", True,
         Value=value(STRESS, 0, f"{0.5 * NOMINAL} * (1 - 6 * {across(case)} * (1 - {across(case)}))", 0, 0))


@feature("Fields", 0.07, needs="pressure | uncracked stress | temperature | residual stress | submodel")
def fields(case: Case) -> None:
    case.uses_fields = True


@feature("steady loads", 0.2)
def steady_loads(case: Case) -> None:
    for each in sorted(case.cyclic_loads(), key=lambda each: each.entries["Type"] == "temperature")[1:]:
        if each.entries["Type"] == "temperature" or case.random.random() < 0.4:
            each.entries["Cycling"] = "steady"
    load(case, "preload", "traction", Boundary=loaded_side(case), Cycling="steady",
         Value=value(STRESS, 0, NOMINAL * case.random.choice([-0.3, 0.3])))


def squeeze(case: Case, name: str, stress: str) -> None:
    """A steady compression across the crack, wherever it grows."""
    if case.has("plasticity"):
        load(case, name, "lip pressure", Cycling="steady", Value=value(STRESS, f"-{stress}"))
    else:
        load(case, name, "uncracked stress", Cycling="steady", Value=value(STRESS, f"-{stress}", f"-{stress}", 0, 0))


@feature("partly shut", 0.15)
def partly_shut(case: Case) -> None:
    """The mouth is shut at the peak, and all of the crack at zero load."""
    depth = f"(X - {case.body.mouth.real}) / {case.length}"
    squeeze(case, "peening", f"{NOMINAL} * (0.3 + 6 * max(0, 1 - 2 * {depth}))")


@feature("shut in shear", 0.15, needs="!half model")
def shut_in_shear(case: Case) -> None:
    squeeze(case, "clamping", str(NOMINAL))
    lower, upper = case.body.bounds()
    load(case, "shear", "traction", Boundary="the rim", Value=value(
        STRESS, f"{NOMINAL} * ((Y > {upper.imag - 1e-6}) - (Y < {lower.imag + 1e-6}))",
        f"{NOMINAL} * ((X > {upper.real - 1e-6}) - (X < {lower.real + 1e-6}))"))


# The lips.

trait("touching lips", 5, "lips")


@feature("free lips", 1.5, "lips")
def free_lips(case: Case) -> None:
    case.set("Interface", "lips", Type="free")


@feature("frictionless contact", 1, "lips")
def frictionless_contact(case: Case) -> None:
    case.set("Interface", "lips", Type="contact")


@feature("friction", 1.5, "lips")
def friction(case: Case) -> None:
    case.set("Interface", "lips", Type="contact", Friction_coefficient=case.random.choice([0.15, 0.3]))


@feature("cohesive", 1, "lips")
def cohesive(case: Case) -> None:
    """It softens a little, and is far from breaking."""
    case.set("Interface", "lips", Type="cohesive", Critical_stress=value(STRESS, 8 * NOMINAL),
             Fracture_energy=value((1, 1), 100 * case.nominal_k ** 2 / YOUNG),
             Softening=case.random.choice(["linear", "exponential"]))


# Analyses. Each has loads and is held.

LOADED = "driver; displacement support | normal support | rigid modes"


def report_k(case: Case) -> None:
    case.set("Postprocess", "sif", Type="g theta", **{"Front_points": 9} if case.dim == 3 else {})


def grow(case: Case, analysis: str) -> None:
    """A shut crack in reversed shear has no side to turn to."""
    case.set("Analysis", Type=analysis, Maximum_extension=value(LENGTH, GROWTH * case.length),
             Direction="straight" if case.has("shut in shear") else "maximum hoop stress")


@feature("static", 3.5, "analysis", needs=LOADED)
def static(case: Case) -> None:
    case.set("Analysis", Type="static", Steps=3 if case.has("plasticity") else 1)
    report_k(case)


@feature("modal", 0.6, "analysis", needs=LOADED)
def modal(case: Case) -> None:
    case.set("Analysis", Type="modal", Modes=3)


@feature("propagation", 0.6, "analysis", needs=LOADED)
def propagation(case: Case) -> None:
    grow(case, "propagation")
    case.set("Analysis", Increment=value(LENGTH, GROWTH * case.length / 2))
    report_k(case)


@feature("fatigue", 5, "analysis", needs=LOADED)
def fatigue(case: Case) -> None:
    grow(case, "fatigue")
    case.set("Analysis", **{"Maximum_cycles": MOST_CYCLES} if case.has("advances") else {"Advances": 0})


# Without it, fatigue gives only the rates of the first crack.
trait("advances", 0.2, needs="fatigue")


@feature("prestress", 0.04, needs="modal")
def prestress(case: Case) -> None:
    case.set("Analysis", Prestress="true")


@feature("K tolerance", 0.03, needs="static")
def k_tolerance(case: Case) -> None:
    case.set("Analysis", K_tolerance=0.005 if case.dim == 2 else 0.02)


@feature("life", 0.03, needs="advances")
def life(case: Case) -> None:
    case.is_replayed = True


@feature("iterative solver", 0.03)
def iterative_solver(case: Case) -> None:
    case.set("Solver", Type="iterative")


@feature("ML", 0.02, needs="iterative solver")
def ml(case: Case) -> None:
    case.set("Solver", Preconditioner="ml")


# Cycles.

trait("negative valleys", 0.3, needs="fatigue")


def valley(case: Case) -> float:
    """Never -1, where either extreme could lead."""
    return case.random.choice([-0.5, -0.8, -2] if case.has("negative valleys") else [0, 0, 0.1, 0.3])


@feature("Load ratio", 4, "cycle")
def load_ratio(case: Case) -> None:
    case.cycle = Cycle("ratio", [valley(case), 1])


@feature("Load history", 3, "cycle")
def load_history(case: Case) -> None:
    low, high = case.random.choice([(0.45, 0.8), (0.6, 1), (0.35, 0.7)])
    case.cycle = Cycle("history", [valley(case), 1, *[low, high] * case.random.choice([4, 12])])


@feature("mission", 2, "cycle")
def mission(case: Case) -> None:
    """Each load has its own factors, but all peak together."""
    def series() -> list[float]:
        return [valley(case), 1, case.random.uniform(0.3, 0.5), case.random.uniform(0.7, 0.9)]

    case.cycle = Cycle("mission", series(), {each.origin: series() for each in case.cyclic_loads()})


# Growth laws and retardation.

def power_law(case: Case, type_: str, **entries: Entry) -> None:
    case.set("Growth law", Type=type_, Coefficient=value((-0.5, -3), case.nominal_rate(1)), Exponent=3, **entries)


def tabulate(case: Case, rows: list[tuple[float, ...]]) -> None:
    case.remove("Growth law")
    case.set("Growth law", Type="table", K_scale=value(INTENSITY, 1), Rate_scale=value(LENGTH, 1))
    case.rates = rows


@feature("paris", 3, "law")
def paris(case: Case) -> None:
    power_law(case, "paris")


@feature("walker", 1, "law")
def walker(case: Case) -> None:
    power_law(case, "walker", Walker_exponent=0.6)


@feature("nasgro", 2, "law")
def nasgro(case: Case) -> None:
    power_law(case, "nasgro", Threshold=value(INTENSITY, 0.03 * case.nominal_k), Threshold_exponent=0.25,
              Critical_K=value(INTENSITY, 100 * case.nominal_k), Toughness_exponent=0.5)


@feature("table", 1, "law")
def table(case: Case) -> None:
    """A closure model needs a single curve."""
    curve = [(k * case.nominal_k, bend * case.nominal_rate(k * case.nominal_k))
             for k, bend in [(0.05, 0.5), (0.5, 1.2), (1.5, 1), (4, 0.8), (20, 1)]]
    tabulate(case, [*curve] if case.has("elber", "strip yield") else
             [(k * (1 - ratio) ** 0.4, rate, ratio) for ratio in (0, 0.5) for k, rate in curve])


@feature("plateau", 1, "law")
def plateau(case: Case) -> None:
    level = case.nominal_rate(case.nominal_k)
    tabulate(case, [(k * case.nominal_k, rate * level)
                    for k, rate in [(0.05, 5e-4), (0.3, 0.2), (0.5, 1), (3, 1), (6, 10)]])


@feature("elber", 0.12, needs="fatigue")
def elber(case: Case) -> None:
    """These constants keep U positive at R = -2."""
    case.set("Analysis", Closure="elber", Elber_A=0.6, Elber_B=0.2)


@feature("willenborg", 0.08, needs="advances; !strip yield")
def willenborg(case: Case) -> None:
    case.set("Retardation", Type="willenborg", Yield_stress=value(STRESS, 8 * NOMINAL))


@feature("strip yield", 0.06, needs="advances")
def strip_yield(case: Case) -> None:
    case.set("Retardation", Type="strip yield", Flow_stress=value(STRESS, 5 * NOMINAL))
    case.set("Analysis", Maximum_cycles=MOST_CYCLES / 50)  # it may solve for its bars in every block


# From doc/limits.md. Growth with plasticity is computed closure, which `--closure` surveys.
refused("plasticity", "modulus of T | modal | growth | uncracked stress")
refused("plasticity", "degree 1", unless="hypercubes | plane stress")
refused("cohesive", "K tolerance | growth | modal")
refused("growth", "half model")
refused("cohesive", "half model")
refused("bearing", "axisymmetric")
refused("elber", "walker | nasgro | strip yield")
refused("strip yield", "walker | nasgro")
refused("life", "friction")
refused("life", "mission", unless="!modulus of T")
