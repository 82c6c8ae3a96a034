"""A user's program as written against earthbench 0.1.0, on synthetic points. Never edit it."""

import math
import pickle
from pathlib import Path

from earthbench import datasets, solvers, validation
from earthbench.fem import Solution


def near(found, wanted, share=1e-4):
    assert math.isclose(found, wanted, rel_tol=share), (found, wanted)


def refused(error, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except error as caught:
        return caught
    raise AssertionError(f"{function} raised no {error}")


# Cases, built in each of the ways that there are.
case = solvers.uniform_case("active", height=6, unit_weight=18, phi=30)
assert case == solvers.uniform_case(height=6, unit_weight=18, **{"phi.1": 30})
assert case == pickle.loads(pickle.dumps(case)) == solvers.Case(**case.model_dump())
everything = solvers.uniform_case(
    state="passive", height=6, delta=10, batter=5, movement="rotation-top", slope=5, surcharge=10,
    water_depth=2, water_unit_weight=10, strips=[{"start": 1, "width": 1, "pressure": 5}], kh=0.1,
    kv=0.05, thickness=7, unit_weight=18, saturated_unit_weight=20, phi=30, cohesion=2,
    young_modulus=2e4, poisson=0.25, dilation=5,
)  # fmt: skip
assert everything.ground.strips == (solvers.Strip(start=1, width=1, pressure=5),)
assert everything.seismic == solvers.Seismic(kh=0.1, kv=0.05)
wet = solvers.Case(
    state="active",
    wall=solvers.Wall(height=6),
    ground=solvers.Ground(water_depth=0),
    layers=[solvers.Layer(unit_weight=18, phi=30)],
)
refused(ValueError, solvers.uniform_case, height=6, unit_weight=18, phi=30, delta=31)

# Solves and coefficients.
result = validation.solve(case, "rankine", tension="keep")
near(result.thrust_horizontal, 108)
near(result.profile.at([3], "above")[0], 18)
near(result.to_dict([6])["profile"]["pressure"][0], 36)
near(validation.get_method("rankine").solve(wet).thrust_horizontal, 225.72)
near(solvers.coulomb_coefficient([30], 15, 0, 0, state="active")[0], 0.30142)
near(solvers.liu_coefficients(30, 30).moment(8, 18, 0), 508.38)
k, n, w = solvers.wang_coefficients(30, 30, 0.4)
refused(solvers.NotApplicable, solvers.rankine_coefficient, 30, 35)
refused(solvers.OptionError, validation.solve, case, "nobody")
model = validation.solve(case, "fem", elements=300, passes=2, growth=3, tolerance=1e-3)
near(model.thrust_horizontal, 108, 0.02)
assert isinstance(model.solution, Solution) and model.details["mesh_error"] > 0
near(model.solution.thrust[0], 162)

# From a file of points to a dataset, its scores and a fit.
Path("points.csv").write_text("5.4,1\n10.8,2\n16.2,3\n")
points = datasets.import_points("points.csv", columns=["pressure", "depth"], units=["kPa", "m"])
assert (points.points.axis, points.points.rows[0].position) == ("depth", 1)
addition = datasets.Addition(
    points=points,
    scalars=[datasets.Scalar("thrust_horizontal", 97.2, "kN/m", 2.0)],
    case=case,
    citation="Made up",
    parameters={"phi": datasets.Parameter("measured", 1.0)},
)
dataset, test = datasets.add_to_dataset("data", "mine", addition)
error = refused(datasets.InputError, datasets.add_to_dataset, "data", "mine", addition)
assert isinstance(error.faults[0], datasets.Fault) and "exists" in error.faults[0].cause
assert datasets.load_datasets(["data"]).datasets[-1] == dataset and len(test.points) == 3

validation.load_plugin(Path(__file__).with_name("plugin.py"))
runner = validation.Runner(1, lambda label, done, total: None, None)
comparison = validation.compare([dataset], ["rankine", "scaled"], runner=runner)
near(comparison.table["predicted"][0], 6)
near(comparison.results["mine", test.id]["scaled"].thrust_horizontal, 108)
near(validation.error_statistics(validation.scores(comparison))["bias"][0], 1 / 0.9)
(found,) = validation.fit(dataset, "scaled", ["factor"], tests=[test.id], quantities=["pressure"])
near(found.parameters["factor"].value, 0.9)
assert found.identifiable and len(found.residuals) == 3
table = validation.sweep(case, {"factor": [1, 2]}, ["scaled"], options={"shape": "block"})
near(table["thrust_horizontal"][1], 216)
assert validation.solve(everything, "scaled").status == "not-applicable"

in_memory = datasets.Dataset(
    "memory",
    "Title",
    "Citation",
    (datasets.WallTest("a", case, (datasets.Observation("moment", 216.0, None, 5.0),)),),
)
near(validation.fit(in_memory, "rankine", ["phi"], tie=0.0)[0].parameters["phi"].value, 30)
print("finished")
