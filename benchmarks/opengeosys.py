"""A smooth active wall in earthbench and in OpenGeoSys, side by side on one core.

    python benchmarks/opengeosys.py [--store]

Both get the same mesh, soil, first stresses, contact springs, steps and force tolerance. OpenGeoSys
may divide a step, and its time is its own figure, without starting Python. --store renews the curve
on the report's Verification page. Needs the `benchmark` extra.
"""

import json
import re
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path
from string import Template

import common
import meshio
import numpy as np

from earthbench.fem.elastoplastic.model import Model
from earthbench.solvers.result import Array
from earthbench.validation import solve
from earthbench.validation.verification import opengeosys

# OpenGeoSys starts from each of these shares of a step, and its quickest run counts.
FIRST_STEPS = (1.0, 0.2, 0.05)
HERE = Path(__file__).parent
CASES = {
    "sand": opengeosys.wall(),
    "c = 20 kPa, q = 200 kPa": opengeosys.wall(cohesion=20, surcharge=200),
}


def springs(model: Model) -> dict[int, tuple[float, float]]:
    """For each node of the wall: its first force, and its spring's stiffness.

    OpenGeoSys fails on springs that can let go. Only the heel's does so, in the first step, and it
    is left out.
    """
    nodes, which = np.unique(model.contact_nodes, return_inverse=True)
    force = np.bincount(which, -model.contact_weights * model.initial.traction[:, 0])
    stiffness = np.bincount(which, model.contact_weights * model.springs)
    force[nodes == model.heel] = stiffness[nodes == model.heel] = 0.0
    return dict(
        zip(nodes.tolist(), zip(force.tolist(), stiffness.tolist(), strict=True), strict=True)
    )


def write_meshes(model: Model, folder: Path) -> None:
    mesh, fixed = model.mesh, ~model.free.reshape(-1, 2)
    points = np.c_[mesh.nodes, np.zeros(len(mesh.nodes))]
    meshio.write(folder / "soil.vtu", meshio.Mesh(points, [("triangle6", mesh.triangles)]))
    owner = np.empty(len(points), dtype=np.uint64)
    owner[mesh.triangles] = np.arange(len(mesh.triangles))[:, None]

    def boundary(name: str, kind: str, cells: Array, elements: Array) -> None:
        nodes, local = np.unique(cells, return_inverse=True)
        part = meshio.Mesh(
            points[nodes],
            [(kind, local.reshape(cells.shape))],
            {"bulk_node_ids": nodes.astype(np.uint64)},
            {"bulk_element_ids": [elements.astype(np.uint64)]},
        )
        meshio.write(folder / f"{name}.vtu", part)

    for name, nodes in (
        ("held_x", np.flatnonzero(fixed[:, 0])),
        ("held_y", np.flatnonzero(fixed[:, 1])),
        ("wall", np.unique(model.contact_nodes)),
    ):
        boundary(name, "vertex", nodes[:, None], owner[nodes])
    surface = mesh.boundary("surface")
    boundary("surface", "line3", mesh.edges[surface], surface // 3)


def theirs(model: Model, first_step: float, folder: Path) -> tuple[float, int, Array] | None:
    """Its seconds, the steps that it took and the thrust after each of ours; or it fails."""
    soil, wall = model.case.layers[0], springs(model)
    write_meshes(model, folder)
    by_height = {round(model.mesh.nodes[node, 1], 9): each for node, each in wall.items()}
    values = {
        **soil.model_dump(),
        "surcharge": model.case.ground.surcharge,
        "k0": 1 - np.sin(np.radians(soil.phi)),
        "steps": opengeosys.STEPS,
        "times": " ".join(map(str, range(1, opengeosys.STEPS + 1))),
        "tolerance": opengeosys.TOLERANCE * (solve(model.case, "rankine").thrust_horizontal or 0),
        "first_step": first_step,
    }
    (folder / "wall.prj").write_text(
        Template((HERE / "opengeosys.prj").read_text()).substitute(values)
    )
    script = (HERE / "opengeosys_wall.py").read_text()
    (folder / "wall.py").write_text(
        f"{script}\nwall = Wall({json.dumps(list(by_height.items()))}, "
        f"{opengeosys.DISPLACEMENT / opengeosys.STEPS})\n"
    )
    program = Path(sys.executable).with_name("ogs")
    done = subprocess.run([program, "wall.prj"], cwd=folder, capture_output=True, text=True)
    if done.returncode:  # it writes the fields of a failed step too
        print(f"OpenGeoSys failed from a first step of {first_step:g}", file=sys.stderr)
        return None
    force, stiffness = np.array(list(wall.values())).T
    thrusts = []
    for step in range(1, opengeosys.STEPS + 1):
        (file,) = folder.glob(f"out_ts_*_t_{step}.000000.vtu")
        moved = meshio.read(file).point_data["displacement"][list(wall), 0]
        gap = moved + step * opengeosys.DISPLACEMENT / opengeosys.STEPS
        thrusts.append((force - stiffness * gap).sum())
    (seconds,) = re.findall(r"Simulation completed. It took ([\d.]+) s", done.stdout)
    steps = re.findall(r"accepted steps are (\d+)", done.stdout)[-1]
    return float(seconds), int(steps), np.array(thrusts)


def main() -> None:
    common.header("case", "last thrust", "largest difference", "ours", "OpenGeoSys", "ratio")
    for name, case in CASES.items():
        mesh = opengeosys.model_of(case).mesh
        opengeosys.load_curve(Model(case, mesh))
        ours, seconds = common.timed(lambda c=case, m=mesh: opengeosys.load_curve(Model(c, m)))
        runs = []
        for first_step in FIRST_STEPS:
            with tempfile.TemporaryDirectory() as folder:
                runs.append(theirs(Model(case, mesh), first_step, Path(folder)))
        if not any(runs):
            raise SystemExit(f"OpenGeoSys did not finish the case {name!r}")
        their_seconds, steps, thrusts = min(filter(None, runs), key=lambda run: run[0])
        difference = np.abs(ours / thrusts - 1).max()
        times = f"{seconds:.2f} s", f"{their_seconds:.1f} s in {steps} steps"
        ratio = f"{their_seconds / seconds:.1f}×"
        common.row([name, f"{ours[-1]:.2f} kN/m", f"{difference:.3%}", *times, ratio])
        if "--store" in sys.argv and case == opengeosys.wall():
            stored = {
                "source": f"OpenGeoSys {metadata.version('ogs')}, MohrCoulombAbboSloan, on "
                f"{len(mesh.triangles)} elements",
                "displacement": opengeosys.DISPLACEMENTS.round(9).tolist(),
                "thrust": thrusts.round(4).tolist(),
            }
            opengeosys.STORED.write_text(json.dumps(stored, indent=1) + "\n")


if __name__ == "__main__":
    main()
