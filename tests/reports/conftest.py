"""A report on one synthetic dataset: pressures by liu at φ = 36° and δ = 24°, with 1% of noise."""

import numpy as np
import pytest
from support import write

from earthbench.reports import write_report
from earthbench.solvers import uniform_case
from earthbench.validation import solve

MANIFEST = """\
format = 1
title = 'Synthetic </script> \\input{x} }{ 5% & $a_b^c$ #1 ~'
source.citation = 'Made, U. & Up, B. (2000). Not a real } \\input{x} 100% work. @misc{x,'
case.state = "active"
case.wall = { height = 2.0, delta = 15 }
case.layers = [{ unit_weight = 17, phi = 30 }]

[[tests]]
id = "profile_1"
note = '[x] \\end{tabular} & "quoted" <b>'
[[tests.profiles]]
file = "a.csv"
length_unit = "m"
pressure_unit = "kPa"
obtained = "derived"

[[tests]]
id = "thrust"
observations = [{ quantity = "thrust_horizontal", value = 8, unit = "kN/m", obtained = "derived" }]

[[fits]]
title = "Both at once"
method = "liu"
free = ["phi"]
tie = 0.6667
joint = true
beside = [{ name = "A shear box", parameter = "phi", value = "20°" }]

[[fits]]
method = "fem"
free = ["phi"]
tests = ["thrust"]
options = { elements = 200, passes = 1 }
"""


@pytest.fixture(scope="session")
def own_data(tmp_path_factory):
    folder, depths = tmp_path_factory.mktemp("own") / "mine", np.linspace(0.2, 1.9, 12)
    truth = solve(uniform_case(height=2, unit_weight=17, phi=36, delta=24), "liu").profile
    noisy = truth.at(depths) * np.random.default_rng(1).normal(1, 0.01, len(depths))
    rows = "".join(f"{z},{p}\n" for z, p in zip(depths, noisy, strict=True))
    write(folder / "a.csv", "depth,pressure\n" + rows)
    return write(folder / "dataset.toml", MANIFEST).parent


@pytest.fixture(scope="session")
def own_report(own_data, runner):
    out = own_data.parent / "report"
    return write_report(out, own_data, fem=False, runner=runner, only="mine").index.parent
