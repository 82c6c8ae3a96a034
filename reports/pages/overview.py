"""The front page's summary: errors by method and dataset, and the limits of the evidence."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...datasets.model import QUANTITIES
from ...datasets.resultant import resultant
from ...validation.study import Study
from .. import words
from ..document import Block, Bullets, Heading, Line, Link, Paragraph, Table
from .datasets import anchor
from .tables import WARNED_NOTE, by_method, mark, shaded


def problems(study: Study) -> Iterator[Block]:
    """What went wrong in this run, before anything else."""
    for failure in study.failures:
        yield Paragraph(failure, "alert")
    for folder, error in study.catalogue.broken.items():
        count = words.count(len(error.faults), "fault")
        yield Paragraph(f"The dataset {folder.name} is left out: it has {count}.", "alert")
        yield Bullets([str(f).replace(str(folder), folder.name) for f in error.faults[:10]])
    for name in study.catalogue.replaced:
        yield Paragraph(f"Your dataset {name} takes the place of the shipped one.", "note")


def summary(study: Study) -> Iterator[Block]:
    """The table of methods against datasets."""
    rows = study.summary.assign(key=study.summary["dataset"] + "/" + study.summary["quantity"])
    measured = study.comparison.table[["dataset", "quantity", "test", "basis"]].drop_duplicates()
    headers: dict[str, Line] = {}
    totals = {}
    for (dataset, quantity), tests in measured.groupby(["dataset", "quantity"], sort=False):
        key, name = f"{dataset}/{quantity}", str(dataset)
        totals[key] = len(tests)
        fitted = ", calibrated" if (tests["basis"] == "calibrated").any() else ""
        about = f" {QUANTITIES[str(quantity)].label}, {words.count(len(tests), 'test')}{fitted}"
        headers[key] = (Link(name, "index.html", anchor(name)), about)
    yield Heading("Error by method and dataset", anchor="summary")
    yield from by_method(
        rows,
        [method.name for method in study.comparison.methods],
        "key",
        headers,
        lambda r: shaded(
            words.percent(r.relative, sign="")
            + (f" ({r.tests} of {totals[r.key]})" if r.tests < totals[r.key] else "")
            + mark(r.warned),
            r.relative,
        ),
        "Mean absolute error over each dataset's tests",
    )
    scored = set(rows["method"])
    idle = [method.name for method in study.comparison.methods if method.name not in scored]
    yield Paragraph(
        f"{WARNED_NOTE} A profile's error is its RMSE over the root mean square of its points. "
        "A count in brackets means that the method covers only some of the tests, so its error "
        "is not comparable with the others."
        + (f" No test can score {words.listing(idle)}." if idle else ""),
        "note",
    )


def limits(study: Study) -> Iterator[Block]:
    """What the datasets of this run leave unanswered."""
    tests = [t for d in study.comparison.datasets for t in d.tests if t.observations]
    found = []
    if not any(resultant(stage) for test in tests for stage in test.stages.values()):
        found.append(
            "No measured pressure profile is among the data, so they cannot rank the arching "
            "theories on the shape of the profile, which is where those differ."
        )
    for state in ("passive", "at-rest"):
        resting = state == "at-rest" and any(0 in test.stages for test in tests)
        if all(test.case.state != state for test in tests) and not resting:
            found.append(f"No {state} test is among the data, so no {state} theory is scored.")
    if calibrated := sum(test.basis == "calibrated" for test in tests):
        found.append(
            f"In {calibrated} of the {len(tests)} measured tests the parameters were fitted to "
            "the test itself, so the comparison is a calibration, not a prediction."
        )
    if small := sum(test.case.wall.height < 0.5 for test in tests):
        found.append(
            f"{small} of the {len(tests)} walls are under 0.5 m high. There a trace of cohesion "
            "changes the thrust greatly, so their errors may not carry over to real walls."
        )
    if bare := sum(all(o.uncertainty is None for o in t.observations) for t in tests):
        found.append(
            f"{bare} of the {len(tests)} tests state no measurement uncertainty, so a method's "
            "error cannot be told from the experiment's."
        )
    if found:
        yield Heading("What the data cannot show", anchor="limits")
        yield Bullets(found)


def made_with(record: Mapping[str, Any]) -> Iterator[Block]:
    """What a reader needs to compute the same report."""
    yield Heading("How this report was made", anchor="provenance")
    checksum = record["source_sha256"].partition(":")[0][:16]
    versions = ", ".join(f"{name} {version}" for name, version in record["dependencies"].items())
    yield Paragraph(
        (
            f"earthbench {record['version']}, revision {record['revision'] or 'unknown'}, source "
            f"checksum {checksum}, on Python {record['python']} with "
            f"{versions}. "
            "The full checksums are in ",
            Link("report.json", "report.json"),
            ".",
        )
    )
    yield Table(
        ["dataset", "SHA-256"], [[k, v[:16]] for k, v in record["datasets"].items()], align="l"
    )
