"""A user's program as written against earthbench 0.2.0, on synthetic points. Never edit it."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from earthbench import datasets, reports, solvers, validation


def near(found, wanted, share=1e-4):
    assert math.isclose(found, wanted, rel_tol=share), (found, wanted)


# The keys that this release added.
everything = solvers.uniform_case(
    height=4, unit_weight=18, phi=30, delta=10, cohesion=4, adhesion=2, movement="rotation",
    pivot_depth=6, surface=[(2, 0.5)], lines=[{"start": 1, "load": 5}], ocr=2,
    box={"length": 8, "delta": 15, "floor": True}, displacement=0.002, stiffness_exponent=0.5,
)  # fmt: skip
assert everything.box == solvers.Box(length=8, delta=15, floor=True)
assert everything.ground.lines == (solvers.Line(start=1, load=5),)
assert (everything.spans[0].delta, everything.spans[0].adhesion) == (10, 2)

# The methods that follow the wall, and the model's options.
sand = {"height": 6, "unit_weight": 18, "phi": 30}
halfway = solvers.uniform_case(**sand, displacement=0.006)
near(validation.solve(halfway, "mobilised", theory="rankine", reach=0.002).thrust_horizontal, 135)
near(validation.solve(solvers.uniform_case("at-rest", **sand, k0=0.7), "at-rest").moment, 453.6)
model = validation.solve(halfway, "fem", elements=300, averaging=0.06)
assert 107 < model.thrust_horizontal < 162
assert model.details["mesh_error"] > 0 and model.profile.error.shape == model.profile.depth.shape

# A log with stages, its scores, a fit and the three figures.
Path("log.csv").write_text("0,1,9\n0,2,18\n0,3,27\n20,1,6\n20,2,12\n20,3,18\n")
points = datasets.import_points(
    "log.csv", columns=["displacement", "depth", "pressure"], units=["mm", "m", "kPa"], limit="last"
)
case = solvers.uniform_case(**sand)
addition = datasets.Addition(points=points, case=case, citation="Made up", obtained="recorded")
datasets.add_to_dataset("data", "log", addition, dry_run=True)
assert not Path("data/log").exists()
datasets.add_to_dataset("data", "log", addition)
dataset = datasets.load_dataset("data/log")
(test,) = dataset.tests
near(test.limit, 0.02)
assert {each.displacement for each in test.observations} == {0, test.limit}

comparison = validation.compare(dataset, ["rankine", "mobilised"])
assert validation.scores(comparison)["rmse"].max() < 1e-6
(fit,) = validation.fit(dataset, "rankine", "phi")
near(fit.parameters["phi"].value, 30)
reports.plot_misfit(fit, ax=Figure().subplots())
reports.plot_agreement(comparison, methods=["rankine"], ax=Figure().subplots())
reports.plot_profiles([validation.solve(test.case, "rankine")], test=test, ax=Figure().subplots())
print("finished")
