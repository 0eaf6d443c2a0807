"""Stands for your own analysis: solves the uncracked lug in CalculiX, and leaves global.frd in the current folder."""

import math
import subprocess
from pathlib import Path

RADIUS, THICKNESS, SHANK, FORCE = 5, 5, -30, 3600
# The corners of a tetrahedron's faces, in the order of P1 to P4.
FACES = [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)]


def rows(text: str, keyword: str) -> list[list[str]]:
    blocks = [block.splitlines() for block in text.split("\n*")]
    return [line.split(",") for head, *lines in blocks if keyword in head for line in lines]


def main() -> None:
    subprocess.run(["gmsh", str(Path(__file__).with_name("lug.geo")), "-3", "-v", "1", "-clscale", "0.25", "-clcurv",
                    "24", "-o", "mesh.inp"], check=True)
    text = Path("mesh.inp").read_text()
    nodes = {int(label): tuple(map(float, x)) for label, *x in rows(text, "NODE")}
    cells = {int(label): list(map(int, own)) for label, *own in rows(text, "C3D10")}
    deck = ["*NODE", *(f"{label}, {x:.10g}, {y:.10g}, {z:.10g}" for label, (x, y, z) in nodes.items()),
            "*ELEMENT, TYPE=C3D10, ELSET=LUG", *(", ".join(map(str, [label, *own])) for label, own in cells.items()),
            "*MATERIAL, NAME=STEEL", "*ELASTIC", "200e3, 0.3", "*SOLID SECTION, ELSET=LUG, MATERIAL=STEEL"]
    shank = sorted((x, label) for label, x in nodes.items() if abs(x[1] - SHANK) < 1e-6)
    deck += ["*BOUNDARY", *(f"{label}, 2, 2" for _, label in shank), f"{shank[0][1]}, 1, 3", f"{shank[-1][1]}, 3, 3",
             "*STEP", "*STATIC", "*DLOAD"]
    for label, own in cells.items():
        for number, face in enumerate(FACES, 1):
            corners = [complex(*nodes[own[corner]][:2]) for corner in face]
            if all(abs(abs(corner) - RADIUS) < 1e-6 for corner in corners) and sum(corners).imag > 0:
                cosine = sum(corners).imag / abs(sum(corners))
                deck.append(f"{label}, P{number}, {2 * FORCE / (math.pi * RADIUS * THICKNESS) * cosine:.8g}")
    Path("global.inp").write_text("\n".join([*deck, "*NODE FILE", "U", "*EL FILE", "S", "*END STEP\n"]))
    subprocess.run(["ccx", "global"], check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    main()
