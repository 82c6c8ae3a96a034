"""The back-analyses of every dataset in brief, and the calibration of each group."""

from collections.abc import Iterator

from ...validation.fitting.calibration import CALIBRATED
from ...validation.study import Study
from .. import words
from ..document import Block, Heading, Line, Link, Paragraph, Table
from .angles import at_a_limit, phi_range, stated_phi
from .joint import joined_rows
from .places import link_to
from .tables import WARNED_NOTE, by_method


def sections(study: Study) -> Iterator[Block]:
    yield Paragraph(
        "Everything on this page is calibration: a good fit is no proof of a method.", "alert"
    )
    yield Heading("The φ that each test asks for", anchor="angles")
    yield Paragraph(
        (
            "Every analytic method is fitted to each test that it covers. The range is over those "
            "that are within their assumptions, and whose φ did not stop at a limit. A test's link "
            "leads to each method's angles and intervals, and ",
            Link("fits.csv", "fits.csv"),
            " has them all.",
        )
    )
    header = ["dataset", "test", "stated φ", "fitted φ", "methods", "with δ fitted too"]
    yield Table(header, list(_rows(study)), align="llr")
    for dataset in dict.fromkeys(asked.dataset for asked in study.requested):
        titles = (asked.request.title for asked in study.requested if asked.dataset == dataset)
        yield Paragraph((link_to(dataset, "asked"), f" asks for more: {'; '.join(titles)}."))
    yield from _shifts(study)


def _rows(study: Study) -> Iterator[list[Line]]:
    for dataset in study.comparison.datasets:
        for test in (each for each in dataset.tests if each.observations):
            fits = [each for each in study.angles[dataset.id, test.id] if not each.outside]
            ends = phi_range(fits)
            yield [
                dataset.id,
                link_to(dataset.id, test=test.id),
                stated_phi(test, fits),
                words.degrees(*ends) if ends else words.MISSING,
                str(len(fits)),
                str(sum(each.tie is None and each.fit.identifiable for each in fits)),
            ]


def _shifts(study: Study) -> Iterator[Block]:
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
        lambda row: f"{row.shift:+.1f}°".replace("-", "−") + at_a_limit(row.on_limit),
        "The one shift from the stated φ that best fits all the tests that the method covers",
        order=[method.name for method in study.comparison.methods],
    )
    yield Paragraph(
        (
            f"{WARNED_NOTE} A value at a limit, of the search or of the method's domain, is no "
            "best fit: the data push it further. The errors after calibration are ",
            Link("among the statistics", "statistics.html", CALIBRATED),
            ".",
        ),
        "note",
    )
