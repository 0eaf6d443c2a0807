"""K of a spherical cap under hydrostatic tension, from GetFEM on a conforming axisymmetric mesh with a real slit.

The mesh is a grid in bipolar coordinates (tau, sigma): the lips are its two edges of constant sigma, the axis is at
tau = 0, and the front, of radius 1, at infinite tau. K is printed over its value for a penny, which is solved too.
"""

import math

import getfem as gf
import numpy as np

POISSON = 0.22
DEPTH = 26  # the largest tau, which leaves a hole of radius 2 exp(-tau) at the front
LIPS, FAR = 1, 2
MACROS = {
    "scale": "1 / (cosh(X(1)) - cos(X(2)))",
    "radius": "sinh(X(1)) * scale",
    "c": "(1 - cosh(X(1)) * cos(X(2))) * scale",
    "s": "sinh(X(1)) * sin(X(2)) * scale",
    # Its rows are the directions of rising tau and sigma.
    "axes": "[c, -s; -s, -c]",
    "strain(gradient)": "Sym(gradient * axes) / scale",
    "volume(v, gradient)": "Trace(strain(gradient)) + v(1) / radius",
}


def grid(lip: float) -> gf.Mesh:
    """Infinity is at (0, 0), so the cells shrink toward it, and the last two are left out."""
    graded = 0.5 * 1.6 ** np.arange(-11, 0)
    taus = [0, *graded, *np.arange(0.5, DEPTH + 0.1, 0.5)]
    sigmas = [*np.linspace(lip - 2 * math.pi, -0.5, 9), *-graded[::-1], 0, *graded, *np.linspace(0.5, lip, 6)]
    mesh = gf.Mesh("cartesian", np.array(taus), np.array(sigmas))
    mesh.del_convex(mesh.cvid_from_pid(mesh.pid_from_coords(np.zeros((2, 1))), True))
    far = 1.01 * graded[0]
    mesh.set_region(FAR, mesh.outer_faces_in_box([-far, -far], [far, far]))
    mesh.set_region(LIPS, np.hstack([mesh.outer_faces_with_direction([0, sign], 0.01) for sign in (1, -1)]))
    mesh.region_subtract(LIPS, FAR)
    return mesh


def k_over_penny(half_angle: float, degree: int) -> tuple[float, float]:
    """By superposition, the load is a unit pressure on the lips. K follows from their jump near the front."""
    lip = math.pi - half_angle
    mesh = grid(lip)
    space, rule = gf.MeshFem(mesh, 2), gf.MeshIm(mesh, 2 * degree + 4)
    space.set_classical_fem(degree)
    model = gf.Model("real")
    model.add_fem_variable("u", space)
    for name, text in MACROS.items():
        model.add_macro(name, text)
    mu, lame = 1 / (2 + 2 * POISSON), POISSON / ((1 + POISSON) * (1 - 2 * POISSON))
    model.add_linear_term(rule, f"({lame} * volume(u, Grad_u) * volume(Test_u, Grad_Test_u) + {2 * mu} * "
                                "(strain(Grad_u) : strain(Grad_Test_u) + u(1) * Test_u(1) / sqr(radius)))"
                                " * radius * sqr(scale)")
    model.add_source_term(rule, "-(axes' * Normal) . Test_u * radius * scale", LIPS)
    model.add_Dirichlet_condition_with_simplification("u", FAR)
    model.solve()

    tau = DEPTH / 2
    sides = gf.compute_interpolate_on(space, model.variable("u"), np.array([[tau, tau], [lip, lip - 2 * math.pi]]))
    jump = (sides[:, 0] - sides[:, 1]) * math.sqrt(math.pi * math.exp(tau)) / (8 * (1 - POISSON ** 2))
    cosine, sine, penny = math.cos(half_angle), math.sin(half_angle), 2 / math.sqrt(math.pi)
    return (sine * jump[0] + cosine * jump[1]) / penny, (cosine * jump[0] - sine * jump[1]) / penny


if __name__ == "__main__":
    gf.util_trace_level(0)
    for degrees, order in [(0, 4), (45, 3), (45, 4), (45, 5)]:
        print("half-angle {}, degree {}: K1 {:.6f}, K2 {:.6f}".format(
            degrees, order, *k_over_penny(math.radians(degrees), order)))
