"""The rest of the first page: what went wrong, the limits of the evidence, and the way in."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...datasets.model import WallTest
from ...datasets.resultant import resultant
from ...validation.comparison.scores import counted
from ...validation.report_results import ReportResults
from ...validation.studies.options import set_options
from .. import labels, words
from ..document import Block, Bullets, Details, Heading, Link, Paragraph, Table
from . import theories
from .datasets import mean_error_table
from .places import link_to

# What weakens a test as evidence, each with the rest of a sentence that counts such tests.
WEAKNESSES: tuple[tuple[Callable[[WallTest], bool], str], ...] = (
    (
        lambda test: test.basis == "calibrated",
        "the parameters were fitted to the test itself, so the comparison is a calibration, not a "
        "prediction.",
    ),
    (
        lambda test: test.case.wall.height < 0.5,
        "the wall is under 0.5 m high. There a trace of cohesion changes the thrust greatly, so "
        "the errors may not carry over to real walls.",
    ),
    (
        lambda test: all(each.uncertainty is None for each in test.observations),
        "the measurements have no stated uncertainty, so a method's error cannot be told from the "
        "experiment's.",
    ),
)


def problems(study: ReportResults) -> Iterator[Block]:
    """Yield whatever went wrong in this run."""
    for failure in study.failures:
        yield Paragraph(failure, "alert")
    for folder, error in study.catalogue.broken.items():
        count = words.count(len(error.faults), "fault")
        yield Paragraph(f"The dataset {folder.name} is left out: it has {count}.", "alert")
        yield Bullets([str(f).replace(str(folder), folder.name) for f in error.faults[:10]])
    for asked in (each for each in study.requested if each.fault):
        text = f" asks for a fit that cannot be made: {asked.request.title}."
        yield Paragraph((link_to(asked.dataset, "asked"), text), "alert")
    failing = dict.fromkeys(each.method for each in study.outcomes if each.verdict == "fails")
    page = "verification.html" if study.known_answers else "methods.html"
    for name in failing:
        link = Link("a check against mechanics", page, "theories")
        yield Paragraph((f"{labels.shown(name)} fails ", link, "."), "alert")
    for name in study.catalogue.replaced:
        yield Paragraph(f"Your dataset {name} takes the place of the shipped one.", "note")


def made_up(study: ReportResults) -> Iterator[Block]:
    """Yield the notice that heads every page, if any dataset's numbers are made up."""
    if names := [each.id for each in study.comparison.datasets if each.made_up]:
        text = f"The numbers in {words.listing(names)} are made up. They are not measurements, "
        yield Paragraph(text + "and are no evidence for or against any theory.", "alert")


def summary(study: ReportResults) -> Iterator[Block]:
    """Yield the table of methods against datasets."""
    scores = counted(study.scores)
    if scores.empty:
        return
    scored = set(scores["method"])
    idle = [labels.shown(each.name) for each in study.comparison.methods if each.name not in scored]
    notes = [
        "A profile's error is its RMSE over the root mean square of its points. A count in "
        "brackets means that the method covers only some of the tests, so its error is not "
        "comparable with the others."
    ]
    if not study.comparison.table["limit"].all():
        notes.append(
            "Each method is scored on the stages that it predicts: the state at rest, the limit "
            "state, or all. The ranking compares methods on the same stages."
        )
    options = set_options(study.comparison.methods)
    if tuned := [labels.shown(each["method"]) for each in options if each["origin"] == "fitted"]:
        notes.append(f"The errors of {words.listing([*dict.fromkeys(tuned)])} are a calibration.")
    if idle:
        notes.append(f"No test can score {words.listing(idle)}.")
    caption = "Mean absolute error over each dataset's tests, on every stage that is predicted"
    tables = mean_error_table(study, scores, caption, notes)
    yield Details("The error of every method on every dataset", [*tables])


def limits(study: ReportResults) -> Iterator[Block]:
    """Yield the questions that this run's datasets leave unanswered."""
    tests = [test for _, test in study.evidence]
    sources = {dataset.source_of(test) for dataset, test in study.evidence}
    found = []
    if len(sources) == 1:
        found.append("All the measurements come from one source, and share whatever faults it has.")
    found += _not_measured(tests)
    for is_weak, weakness in WEAKNESSES:
        count = sum(map(is_weak, tests))
        if count:
            found.append(f"In {_share(count, len(tests))} {weakness}")
    every = [test for dataset in study.comparison.datasets for test in dataset.tests]
    if excluded := sum(bool(test.excluded) for test in every):
        verb = "are" if excluded > 1 else "is"
        found.append(
            f"{words.count(excluded, 'further test')} {verb} excluded from the statistics."
        )
    for option in set_options(study.comparison.methods):
        if option["origin"] != "stated":
            subject = f"The option {option['option']} of {labels.shown(option['method'])}"
            found.append(f"{subject} is {theories.origin(option)}.")
    if found:
        yield Heading("The limits of the evidence", anchor="limits")
        yield Bullets(found)


def _not_measured(tests: Sequence[WallTest]) -> Iterator[str]:
    """Yield a sentence for each kind of measurement that none of these tests has."""
    if not any(resultant(stage) for test in tests for stage in test.stages.values()):
        yield (
            "No measured pressure profile is among the data, so they cannot rank the arching "
            "theories on the shape of the profile, which is where those differ."
        )
    states = {test.case.state for test in tests}
    if any(0 in test.stages for test in tests):
        states.add("at-rest")
    absent = " or ".join(state for state in ("passive", "at-rest") if state not in states)
    if absent:
        yield f"No {absent} test is among the data, so no {absent} theory is scored."


def _share(count: int, tests: int) -> str:
    if count == tests:
        return "the test" if tests == 1 else "every test"
    return f"{count} of the {tests} tests"


def way_in(study: ReportResults, files: Iterable[str]) -> Iterator[Block]:
    """Yield what a focused report leaves out, and the files that can be taken away."""
    if not study.known_answers:
        yield Paragraph(
            "This report is on the chosen datasets and methods alone. It leaves out the tables of "
            "Ka and Kp, the exact solution, the verification of the solvers and the papers."
        )
    links: list[str | Link] = [part for name in files for part in (", ", Link(name, name))]
    yield Paragraph(["To take away: ", *links[1:], ", and the links under each table and figure."])


def made_with(record: Mapping[str, Any]) -> Block:
    """Return the versions and checksums that a reader needs to compute the same report."""
    checksum = record["source_sha256"].partition(":")[0][:16]
    versions = ", ".join(f"{name} {version}" for name, version in record["dependencies"].items())
    text = (
        f"earthbench {record['version']}, revision {record['revision'] or 'unknown'}, source "
        f"checksum {checksum}, on Python {record['python']} with {versions}. "
        "The full checksums are in "
    )
    rows = [[name, digest[:16]] for name, digest in record["datasets"].items()]
    return Details(
        "How this report was made",
        [
            Paragraph((text, Link("report.json", "report.json"), ".")),
            Table(["dataset", "SHA-256"], rows, "The datasets' checksums", "l"),
        ],
    )
