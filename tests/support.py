"""Builders that the tests share. Every observation made here is synthetic."""

from pathlib import Path

from earthbench.solvers import Case, uniform_case
from earthbench.validation.verification.check import solved_coefficient

ROOT = Path(__file__).parent.parent
FOOT, POUND = 0.3048, 4.4482216152605e-3
PCF, PSF, PLF = POUND / FOOT**3, POUND / FOOT**2, POUND / FOOT

CASE = """\
format = 1
state = "active"
[wall]
height = 2.0
delta = 25.0
[[layers]]
unit_weight = 18.0
phi = 32.0
"""


def wall(state="active", **values):
    """6 m of dry sand, φ = 30°, behind a smooth wall, but for these values."""
    return uniform_case(state, **{"height": 6, "unit_weight": 18, "phi": 30, **values})


def layered(*layers, state="active", height=6, delta=0, **ground):
    """Each layer is (thickness, unit weight, φ, c)."""
    keys = ("thickness", "unit_weight", "phi", "cohesion")
    return Case(
        state=state,
        wall={"height": height, "delta": delta},
        ground=ground,
        layers=[dict(zip(keys, layer, strict=True)) for layer in layers],
    )


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


MANIFEST = """\
format = 1
title = "Synthetic"
[source]
citation = "Made up for a test"
[[tests]]
id = "a"
[tests.case]
state = "active"
wall = { height = 2.0, delta = 25.0 }
layers = [{ unit_weight = 18.0, phi = 32.0 }]
[[tests.profiles]]
file = "a.csv"
length_unit = "m"
pressure_unit = "kPa"
obtained = "derived"
"""


def dataset_folder(folder, points="0.5,2.75\n1,5.1\n1.5,6.35\n", manifest=MANIFEST):
    write(folder / "dataset.toml", manifest)
    write(folder / "a.csv", "depth,pressure\n" + points)
    return folder


def coefficient(case, method):
    """The whole inclined thrust over ½γH²."""
    return solved_coefficient(case, method, inclined=True)
