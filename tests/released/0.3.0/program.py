"""A user's program as written against earthbench 0.3.0, on synthetic points. Never edit it."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from earthbench import datasets, reports, solvers, validation


def near(found, wanted, share=1e-4):
    assert math.isclose(found, wanted, rel_tol=share), (found, wanted)


# A raw log, which is zeroed and reduced to two stages. Its limit state is Rankine's.
rows = ["Gauge (mm),A (kPa),B (kPa),Load (kN)"]
rows += ["5,9.5,18,18"] * 4 + ["10,8,15,15", "15,7,13,13"] + ["25,6.5,12,12"] * 4
Path("raw.csv").write_text("\n".join(rows) + "\n")
case = solvers.uniform_case(height=3, unit_weight=18, phi=30)
points = datasets.import_points(
    "raw.csv", columns=["displacement", "pressure@1m", "pressure@2m", "-"], zero=True,
    offsets=["0.5", "0"], stages=["0 mm", "20 mm"], limit="last", case=case,
)  # fmt: skip
origins = {name: datasets.Parameter("measured") for name in ("phi", "delta")}
origins["unit_weight"] = datasets.Parameter("measured", 0.2)
addition = datasets.Addition(
    points=points, case=case, test="a", citation="Made up", obtained="recorded", parameters=origins
)
datasets.add_to_dataset("data", "rig", addition)
Path("program.csv").write_text("depth (m),pressure (kPa)\n0,0\n3,19.8\n")
computed = datasets.import_points("program.csv", computed=True)
datasets.add_to_dataset(
    "data", "rig", datasets.Addition(points=computed, test="a", computed_by="Other"), append=True
)
dataset = datasets.load_dataset("data/rig")

# A ranking, the statistics, and a fit with its budget.
scores = validation.scores(validation.compare(dataset, ["rankine", "at-rest"]))
ranking = validation.rank(scores[scores["method"].isin(["rankine", "Other"])])
assert list(ranking["method"]) == ["rankine", "Other"]
near(ranking["error"].iloc[1], 0.1)
statistics = validation.error_statistics(scores)
near(statistics.loc[statistics["method"] == "Other", "bias"].iloc[0], 1.1)
(fit,) = validation.fit(dataset, "rankine", "phi")
near(fit.parameters["phi"].value, 30)
assert fit.observations == 2 and set(fit.budget["parameter"]) == {"phi"}
assert all(isinstance(source, str) for source in fit.budget["source"])

# The checks against mechanics.
outcomes = validation.verify("rankine", support=False)
assert {each.verdict for each in outcomes} <= {"passes", "measured", "not checked"}
rough = solvers.uniform_case(height=2, unit_weight=18, phi=34, delta=20)
lower, upper = validation.support_factor(
    rough, validation.solve(rough, "handy").profile, accuracy=0.05
)
assert 1.15 < lower < upper < 1.25

# A report with an option and its progress, and one of its figures again.
labels = []
runner = validation.Runner(progress=lambda label, done, total: labels.append(label))
report = reports.write_report(
    "report", "data", fem=False, only="rig", methods=["rankine", "mobilised"], runner=runner,
    options={"mobilised": {"theory": "rankine"}}, all_formats=True,
)  # fmt: skip
assert report.index.exists() and not (report.failures or report.broken or report.faults)
assert "The whole job" in labels
figure = min(Path("report/figures").rglob("*.csv"))
assert reports.plot_figure(figure, ax=Figure().subplots()).has_data()
print("finished")
