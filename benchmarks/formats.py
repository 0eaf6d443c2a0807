"""Results of other programs, and the cost of large tables.

`peers` solves one cantilever by CalculiX and by Code_Aster, lets each write it in all its formats, and compares the K
that each file gives. Code_Aster 18 comes from conda-forge's package `code-aster`: put its `run_aster` on the PATH, or
name it in RUN_ASTER.
"""

import os
import shutil
import sys
from pathlib import Path
from typing import Callable, Iterator

import meshio
import numpy as np
import vtk
from code_aster import run_commands, succeed
from runner import Findings, Run, judge_studies, run, solved

GEOMETRY = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 10, 40, 8};
Physical Volume("part", 1) = {1}; Physical Surface("foot", 2) = {3};
Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1; Mesh.MeshSizeMin = 2; Mesh.MeshSizeMax = 2;
"""
BRICKS = """Transfinite Curve{:} = 6; Transfinite Curve{2, 4, 6, 8} = 21;
Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};
"""

# The whole load acts at the time 1, and a tenth of it at the end.
CALCULIX = """*MATERIAL,NAME=M\n*ELASTIC\n2e5,0.3\n*DENSITY\n1\n*SOLID SECTION,ELSET=part,MATERIAL=M
*BOUNDARY\nfoot,1,3
*STEP\n*STATIC\n*DLOAD\npart,GRAV,3,1,2,2\n{request}\nS\n*EL PRINT,ELSET=part\nS,COORD\n*END STEP
*STEP\n*STATIC\n*DLOAD,OP=NEW\npart,GRAV,0.3,1,2,2\n*END STEP\n*STEP\n*FREQUENCY\n1\n*END STEP
"""
ASTER = """
DEBUT(LANG='EN')
mesh = LIRE_MAILLAGE(FORMAT='GMSH', UNITE=19)
foot = [name for name in mesh.getGroupsOfCells() if name.strip().upper() in ('FOOT', 'GM2')][0]
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', PHENOMENE='MECANIQUE', MODELISATION='3D'))
field = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=DEFI_MATERIAU(ELAS=_F(E=2e5, NU=0.3, RHO=1.))))
hold = AFFE_CHAR_MECA(MODELE=model, DDL_IMPO=_F(GROUP_MA=foot, DX=0., DY=0., DZ=0.))
weight = AFFE_CHAR_MECA(MODELE=model, PESANTEUR=_F(GRAVITE=3., DIRECTION=(1., 2., 2.)))
ramp = DEFI_FONCTION(NOM_PARA='INST', VALE=(0., 0., 1., 1., 2., 0.1))
res = MECA_STATIQUE(MODELE=model, CHAM_MATER=field, EXCIT=(_F(CHARGE=hold), _F(CHARGE=weight, FONC_MULT=ramp)),
                    LIST_INST=DEFI_LIST_REEL(VALE=(1., 2.)))
res = CALC_CHAMP(reuse=res, RESULTAT=res, CONTRAINTE=('SIGM_ELNO', 'SIGM_NOEU'))
nodal = dict(RESULTAT=res, NOM_CHAM='SIGM_NOEU')
IMPR_RESU(FORMAT='MED', UNITE=31, RESU=_F(RESULTAT=res))
IMPR_RESU(FORMAT='MED', UNITE=32, VERSION_MED='4.1.0', RESU=_F(**nodal))
IMPR_RESU(FORMAT='RESULTAT', UNITE=33, RESU=_F(IMPR_COOR='OUI', **nodal))
IMPR_RESU(FORMAT='IDEAS', UNITE=30, RESU=_F(MAILLAGE=mesh))
IMPR_RESU(FORMAT='IDEAS', UNITE=30, RESU=_F(RESULTAT=res, NOM_CHAM='DEPL'))
IMPR_RESU(FORMAT='GMSH', UNITE=34, RESU=_F(**nodal))
IMPR_TABLE(UNITE=35, TABLE=CREA_TABLE(RESU=_F(TOUT='OUI', TOUT_CMP='OUI', **nodal)))
IMPR_TABLE(UNITE=36, FORMAT='ASTER',
           TABLE=CREA_TABLE(RESU=_F(RESULTAT=res, NOM_CHAM='SIEF_ELGA', TOUT='OUI', TOUT_CMP='OUI')))
FIN()
"""
ASTER_FILES = ["a.unv", "a.rmed", "new.rmed", "a.resu", "a.pos", "nodes.txt", "points.txt"]
SIX = "SIXX, SIYY, SIZZ, SIXY, SIXZ, SIYZ"
# A file, and the quantity in it.
Sources = Iterator[tuple[str, str]]


def by_calculix(folder: Path) -> Sources:
    mesh = meshio.read(folder / "part.msh", "gmsh")
    solids = [block for block in mesh.cells if block.dim == 3]
    meshio.Mesh(mesh.points, solids, cell_sets={"part": [np.arange(len(solids[0]))]},
                point_sets={"foot": np.flatnonzero(mesh.points[:, 1] < 1e-9)}).write(folder / "part.inp")
    deck = (folder / "part.inp").read_text().replace("C3D10MH", "C3D10").replace("C3D20RH", "C3D20")
    # CalculiX takes at most 16 numbers on a line, and 20 characters in one.
    lines = [line if line[0] == "*" else ",".join(
        "\n" * (i == 11) + f"{float(word):.12g}" for i, word in enumerate(line.split(",")) if word.strip())
        for line in deck[deck.index("*NODE"):].splitlines() if line]
    for name, request in (("text", "*NODE FILE\nU\n*EL FILE"), ("binary", "*ELEMENT OUTPUT")):
        (folder / f"{name}.inp").write_text("\n".join([*lines, CALCULIX.format(request=request)]))
        succeed(["ccx", name], folder)
        yield f"{name}.frd", "STRESS"
    yield from (("text.dat", "stresses"), ("text.frd", "DISP"))


def by_code_aster(folder: Path, program: str) -> Sources:
    files = "".join(f"F libr {folder / name} R {30 + unit}\n" for unit, name in enumerate(ASTER_FILES))
    run_commands(program, ASTER, f"F libr {folder}/part.msh D 19\n{files}", folder)
    yield from (("a.rmed", name) for name in ("SIGM_NOEU", "SIGM_ELNO", "SIEF_ELGA"))
    yield from ((name, "SIGM_NOEU") for name in ("new.rmed", "a.resu"))
    yield from ((name, SIX) for name in ("a.pos", "nodes.txt", "points.txt"))
    # Version 18 writes no stresses for I-DEAS, and for Gmsh a view of tensors that Gmsh cannot read.
    yield from (("a.rmed", "DEPL"), ("a.unv", "DEPL"))


def through_vtk(folder: Path) -> Sources:
    """Code_Aster's table at the nodes, put on the mesh by meshio, and written again by VTK's filters."""
    mesh = meshio.read(folder / "part.msh", "gmsh")
    rows = np.loadtxt(folder / "nodes.txt", skiprows=4, usecols=range(8, 14))[:len(mesh.points)]
    meshio.Mesh(mesh.points, [block for block in mesh.cells if block.dim == 3],
                {"S": rows[:, [0, 1, 2, 3, 5, 4]]}).write(folder / "meshio.vtu")
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(folder / "meshio.vtu"))
    writer = vtk.vtkXMLPUnstructuredGridWriter()
    pieces = vtk.vtkExtractUnstructuredGridPiece()
    pieces.SetInputConnection(reader.GetOutputPort())
    writer.SetInputConnection(pieces.GetOutputPort())
    writer.SetFileName(str(folder / "vtk.pvtu"))
    writer.SetNumberOfPieces(3)
    writer.SetEndPiece(2)
    writer.SetGhostLevel(1)
    writer.Write()
    yield from (("meshio.vtu", "S"), ("vtk.pvtu", "S"))


def modes_of(result: Run) -> np.ndarray:
    return np.array([result.column("sif", mode) for mode in ("K1", "K2", "K3")])


def peers(folder: Path) -> Findings:
    aster = os.environ.get("RUN_ASTER") or shutil.which("run_aster") or sys.exit("Code_Aster was not found.")
    for cells, script in (("bricks", GEOMETRY + BRICKS), ("tetrahedra", GEOMETRY)):
        (own := folder / cells).mkdir()
        (own / "part.geo").write_text(script)
        succeed(["gmsh", "-3", "-format", "msh22", "-o", "part.msh", "part.geo"], own)
        by_calculix_text: dict[str, np.ndarray] = {}
        for file, quantity in (*by_calculix(own), *by_code_aster(own, aster), *through_vtk(own)):
            settings = [f"Field global/File={own / file}", f"Field global/Quantity={quantity}"]
            case = "formats/moved.prm" if quantity in ("DISP", "DEPL") else "formats/stressed.prm"
            k = modes_of(solved(case, settings + ["Field global/Time=1"] * ("vtu" not in file)))
            first = by_calculix_text.setdefault(case, k)
            if first is not k:
                yield (f"K against that from text.frd, in per cent: {cells}, {file}, {quantity.split(',')[0]}",
                       100 * np.abs(k - first).max() / np.abs(first).max(), 1)


def series(rows: int) -> tuple[str, list[str]]:
    order = np.random.default_rng(1).permutation(rows)
    return "time,load\n" + "".join(f"{i},{np.sin(0.7 * i):.5f}\n" for i in order), ["Analysis/Load history={}"]


def cycles(rows: int) -> tuple[str, list[str]]:
    return ("max;min;count\n" + "".join(f"{50 + i % 47}%;{i % 13}%;{1 + i % 5}\n" for i in range(rows)),
            ["Analysis/Load history={}"])


def rates(rows: int) -> tuple[str, list[str]]:
    ranges = np.geomspace(10, 3000, rows // 2)
    curves = {ratio: "".join(f"{k:.9g},{(1 + ratio) * 3e-13 * k ** 3:.9g}\n" for k in ranges) for ratio in (0, 0.5)}
    return "".join(f"R = {ratio}\ndK,da/dN\n{curve}" for ratio, curve in curves.items()), ["Growth law/File={}"]


def points(rows: int) -> tuple[str, list[str]]:
    places = np.random.default_rng(1).uniform(-1, 11, (rows, 2))
    return "x,y,syy\n" + "".join(f"{x:.6f},{y:.6f},{100 - x:.6f}\n" for x, y in places), ["Field stress/File={}"]


def sizes(folder: Path) -> Findings:
    """The time is that of the whole run, less that with a small table. The memory is the peak of the whole run."""
    kinds: list[Callable[[int], tuple[str, list[str]]]] = [series, cycles, rates, points]
    for kind in kinds:
        costs = []
        for rows in (1000, 200_000, 2_000_000):
            text, settings = kind(rows)
            (folder / "table.csv").write_text(text)
            # Under `timeout`, the program does not inherit this script's peak of memory.
            runs = [run("formats/strip.prm", [setting.format(folder / "table.csv") for setting in settings],
                        time_limit=600) for _ in range(2)]
            costs.append((min(each.cpu_seconds for each in runs), runs[0].summary["peak_memory_mb"]))
        time, memory = (costs[2][0] - costs[0][0]) / (costs[1][0] - costs[0][0]), costs[2][1] / costs[1][1]
        yield f"Time for 2 million rows of {kind.__name__} ({costs[2][0]:.1f} s) over that for a tenth", time, 12
        yield f"Memory for them ({costs[2][1]:.0f} MB) over that for a tenth", memory, 12


if __name__ == "__main__":
    sys.exit(judge_studies([peers, sizes]))
