"""The back-analyses of every dataset in brief, and the calibration of each group."""

from collections.abc import Iterator

from ...validation.back_analysis.calibration import CALIBRATED
from ...validation.report_results import ReportResults
from .. import words
from ..document import Block, Heading, Link, Paragraph
from .across_tests import angle_table
from .angles import at_a_limit
from .coinciding import joined_rows
from .places import link_to
from .tables import by_method


def sections(study: ReportResults) -> Iterator[Block]:
    yield Paragraph(
        "Everything on this page is calibration: a good fit is no proof of a method.", "alert"
    )
    every = [(dataset, test) for dataset in study.comparison.datasets for test in dataset.tests]
    if tests := [(each, test) for each, test in every if study.angles.get((each.id, test.id))]:
        yield Heading("The angles that fit each test", anchor="angles")
        link = Link("fits.csv", "fits.csv")
        text = "Every analytic method is fitted to each test that it covers. "
        yield Paragraph((text, link, " has each method's angles and intervals."))
        yield angle_table(study, tests)
    for dataset in dict.fromkeys(asked.dataset for asked in study.requested):
        titles = (asked.request.title for asked in study.requested if asked.dataset == dataset)
        yield Paragraph(
            (link_to(dataset, "asked"), f" has further back-analyses: {'; '.join(titles)}.")
        )
    yield from _shifts(study)


def _shifts(study: ReportResults) -> Iterator[Block]:
    rows = study.calibration[study.calibration["kind"] == CALIBRATED]
    if rows.empty:
        return
    yield Heading("The shift of φ that fits each group", anchor="shifts")
    shifts = rows.groupby(["group", "method"], sort=False).agg(
        shift=("shift", "first"), on_limit=("on_limit", "any"), warned=("warned", "all")
    )
    yield from by_method(
        joined_rows(shifts.reset_index(), ["group"], ["shift"], "warned"),
        "group",
        {name: name for name in rows["group"].unique()},
        lambda row: words.signed_degrees(row.shift) + at_a_limit(row.on_limit),
        "The one shift from the stated φ that best fits each experiment's tests",
        order=[method.name for method in study.comparison.methods],
    )
    yield Paragraph(
        (
            "A value at the end of its range is no best fit, since the data would push it further. "
            "The errors after calibration are ",
            Link("among the statistics", "statistics.html", CALIBRATED),
            ".",
        ),
        "note",
    )
