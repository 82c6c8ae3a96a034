"""First meshes, graded towards the wall. gmsh makes them, in a process of its own."""

import atexit
import json
import os
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from typing import Any

import numpy as np

from ...solvers.result import NotConverged
from ..errors import MesherCrashed, MesherUnavailable
from . import gmsh_server
from .geometry import Geometry
from .mesh import Mesh


def graded_mesh(geometry: Geometry, size: float, smallest: float = 0.02) -> Mesh:
    """Make a mesh whose elements are about ``size`` wall lengths across beside the wall.

    They grow with distance from it, and shrink to ``smallest`` of that at its two ends.
    """
    corners = geometry.corners / geometry.wall_length

    def distance(x: float, y: float) -> str:
        return f"Sqrt((x - ({x:.9f}))^2 + (y - ({y:.9f}))^2)"

    ends = f"Min({distance(*corners[0])}, {distance(*corners[1])})"
    near = f"Min({smallest:.9f} + 4 * {ends}, 1 + 2 * Max({ends} - 0.7, 0)^1.5)"
    for x, y, wanted in np.reshape(geometry.kinks, (-1, 3)) / geometry.wall_length:
        near = f"Min({near}, ({wanted:.9f} + 0.7 * {distance(x, y)}) / {size:.9f})"
    levels = [level / geometry.wall_length for level in geometry.levels]
    answer = _SERVER.ask(
        {"corners": corners.tolist(), "levels": levels, "size": f"{size:.9f} * {near}"}
    )
    if "unavailable" in answer:
        raise MesherUnavailable(
            f"gmsh cannot be loaded ({answer['unavailable']}). On Debian or Ubuntu type: sudo "
            "apt-get install libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 "
            "libxft2 libfontconfig1 libxinerama1 libx11-6 libgomp1\nWithout gmsh, a report "
            "can still be written with `fem=False`"
        )
    if "failed" in answer:
        raise NotConverged(f"gmsh could not mesh the ground: {answer['failed']}")
    tags = np.array(answer["tags"])
    used, triangles = np.unique(answer["triangles"], return_inverse=True)
    order = np.argsort(tags)
    points = np.reshape(answer["xyz"], (-1, 3))[order[np.searchsorted(tags[order], used)], :2]
    return Mesh.from_corners(geometry, points * geometry.wall_length, triangles.reshape(-1, 3))


def regular_mesh(geometry: Geometry, elements: int, smallest: float = 0.08) -> Mesh:
    """Shear bands would follow a mesh that is aligned with them, so this one has no grain."""
    size = 0.085
    for _ in range(2):
        size *= (len(graded_mesh(geometry, size, smallest).triangles) / elements) ** 0.5
    return graded_mesh(geometry, size, smallest)


class _Server:
    """Started on first use. It ends when this process does, which closes its input."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        """Forget gmsh's process, which a forked child must not share with its parent."""
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self._last_words = ""

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        """Return gmsh's answer. If its process ends, the request is tried once more."""
        with self._lock:
            for _ in range(2):
                with suppress(OSError, ValueError):
                    return self._exchange(request)
            said = self._last_words or "it printed nothing"
            raise MesherCrashed(f"gmsh's process ended twice over one mesh: {said}")

    def _exchange(self, request: dict[str, Any]) -> dict[str, Any]:
        if self._process is None:
            self._errors = tempfile.TemporaryFile()  # noqa: SIM115  (``stop`` closes it)
            self._process = subprocess.Popen(
                [sys.executable, "-P", gmsh_server.__file__, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                text=True,
                start_new_session=True,  # Ctrl-C is for this process to handle
            )
        assert self._process.stdin and self._process.stdout
        try:
            print(json.dumps(request), file=self._process.stdin, flush=True)
            return dict(json.loads(self._process.stdout.readline()))
        except BaseException:  # an answer that is still to come must not meet the next request
            self.stop()
            raise

    def stop(self) -> None:
        if self._process is not None:
            with suppress(OSError), self._process:
                self._process.kill()
            with self._errors:
                self._errors.seek(0)
                self._last_words = self._errors.read().decode(errors="replace").strip()[-500:]
            self._process = None


_SERVER = _Server()
atexit.register(_SERVER.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_SERVER.forget)
