"""gmsh, as a program that answers each line of JSON with a mesh. ``graded`` starts it.

gmsh keeps its options and its current model for a whole process, and on starting it changes the
signal handlers, the locale and PATH. Here none of that can meet a user's own.
"""

import json
import os
import sys
from typing import Any

_OPTIONS = {
    "General.Terminal": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
}


def _draw(occ: Any, corners: list[list[float]], levels: list[float]) -> None:
    points = [occ.addPoint(x, y, 0) for x, y in corners]
    lines = [occ.addLine(a, b) for a, b in zip(points, [*points[1:], points[0]], strict=True)]
    ground = [(2, occ.addPlaneSurface([occ.addCurveLoop(lines)]))]
    left, right = min(x for x, _ in corners) - 1, max(x for x, _ in corners) + 1
    cuts = [(1, occ.addLine(occ.addPoint(left, y, 0), occ.addPoint(right, y, 0))) for y in levels]
    if cuts:
        occ.fragment(ground, cuts)
        occ.remove(occ.getEntities(1), recursive=True)  # only those that bound no surface go
    occ.synchronize()


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    try:
        import gmsh
    except (OSError, ImportError) as error:
        return {"unavailable": str(error)}
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in _OPTIONS.items():
            gmsh.option.setNumber(name, value)
        _draw(gmsh.model.occ, request["corners"], request["levels"])
        mesh = gmsh.model.mesh
        field = mesh.field.add("MathEval")
        mesh.field.setString(field, "F", request["size"])
        mesh.field.setAsBackgroundMesh(field)
        mesh.generate(2)
        tags, coordinates, _ = mesh.getNodes()
        triangles = mesh.getElementsByType(2)[1]
        return {"tags": tags.tolist(), "xyz": coordinates.tolist(), "triangles": triangles.tolist()}
    except Exception as error:  # gmsh raises nothing narrower
        return {"failed": str(error)}
    finally:
        gmsh.finalize()


def _serve() -> None:
    sys.path[:] = sys.argv[1:]
    with os.fdopen(os.dup(1), "w") as answers:
        os.dup2(2, 1)  # whatever gmsh prints stays out of the answers
        for line in sys.stdin:
            print(json.dumps(_answer(json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    _serve()
