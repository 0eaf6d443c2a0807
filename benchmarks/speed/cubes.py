"""A cube of n^3 hexahedra, in each format that Fissura parses itself."""

from itertools import product
from pathlib import Path

from runner import BENCHMARKS, execute

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def write_cube(path: Path, n: int) -> None:
    if path.suffix not in (".cdb", ".frd", ".vtu"):
        execute(["gmsh", "-3", "-setnumber", "n", str(n), "-o", str(path), str(BENCHMARKS / "speed" / "block.geo")],
                str(path.parent))
        return
    nodes = enumerate(product(range(n + 1), repeat=3), 1)
    cells = enumerate(([((i + a) * (n + 1) + j + b) * (n + 1) + k + c + 1 for a, b, c in CORNERS]
                       for i, j, k in product(range(n), repeat=3)), 1)
    with path.open("w") as file:
        if path.suffix == ".cdb":
            file.write("ET,1,185\nNBLOCK,6,SOLID\n(3i9,6e21.13e3)\n")
            file.writelines("%9d%9d%9d%21.13E%21.13E%21.13E\n" % (label, 0, 0, *x) for label, x in nodes)
            file.write("N,R5.3,LOC,-1,\nEBLOCK,19,SOLID\n(19i9)\n")
            file.writelines(("%9d" * 19 + "\n") % (1, 1, 1, 1, 0, 0, 0, 0, 8, 0, label, *own) for label, own in cells)
            file.write("       -1\n")
        elif path.suffix == ".frd":
            file.write("    1C\n    2C%30d%38d\n" % ((n + 1) ** 3, 1))
            file.writelines(" -1%10d%12.5E%12.5E%12.5E\n" % (label, *x) for label, x in nodes)
            file.write(" -3\n    3C%30d%38d\n" % (n ** 3, 1))
            file.writelines((" -1%10d    1    0    1\n -2" + "%10d" * 8 + "\n") % (label, *own) for label, own in cells)
            file.write(" -3\n 9999\n")
        else:
            array = '<DataArray Name="{}" type="Int32" NumberOfComponents="{}" format="ascii">\n'.format
            file.write(f'<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="{(n + 1) ** 3}" '
                       f'NumberOfCells="{n ** 3}"><Points>' + array("points", 3))
            file.writelines("%d %d %d\n" % x for _, x in nodes)
            file.write("</DataArray></Points><Cells>" + array("connectivity", 1))
            file.writelines(" ".join(str(node - 1) for node in own) + "\n" for _, own in cells)
            file.write("</DataArray>" + array("offsets", 1) + " ".join(map(str, range(8, 8 * n ** 3 + 1, 8))))
            file.write("</DataArray>" + array("types", 1) + "12 " * n ** 3)
            file.write("</DataArray></Cells></Piece></UnstructuredGrid></VTKFile>")
