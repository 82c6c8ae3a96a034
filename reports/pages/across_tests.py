"""What leads a dataset's page: the figures that compare its tests, and its table of φ and δ."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from statistics import mode

import numpy as np

from ...datasets.model import Dataset, WallTest
from ...validation.back_analysis.angles import Angles
from ...validation.back_analysis.fit_table import stated_value
from ...validation.report_results import ReportResults
from .. import labels, words
from ..document import Block, Figure, Heading, Line, Table
from ..figures import normalised
from . import angles
from .places import anchor_of, link_to_test
from .single_values import trend_figures

# A figure holds at most so many tests, and a longer series goes on in another.
TESTS_A_FIGURE = 9
MOVEMENTS_NOTE = (
    "T is translation; RB, RT and R are rotation about the base, the top and another pivot."
)


def sections(study: ReportResults, dataset: Dataset) -> Iterator[Block]:
    """Yield whichever of the figures and the table this dataset's measurements allow."""
    measured = [test for test in dataset.tests if test.observations]
    tests = [normalised.Normalised.of(test) for test in measured]
    if figures := [
        *_pressures(dataset, tests),
        *_mobilisation(dataset, tests),
        *trend_figures(study, dataset),
    ]:
        yield Heading("The measurements", anchor=anchor_of(dataset.id, "measurements"))
        yield from figures
    if fitted := [test for test in measured if study.angles.get((dataset.id, test.id))]:
        yield Heading("Stated and back-analysed angles", anchor=anchor_of(dataset.id, "angles"))
        yield angle_table(study, [(dataset, test) for test in fitted])


def _parts(
    tests: Sequence[normalised.Normalised],
) -> Iterator[tuple[str, Sequence[normalised.Normalised]]]:
    """Yield the tests of each figure, with the ending of its file's name.

    Passive pressures are many times the others, so they have figures of their own.
    """
    parts = []
    for is_passive in (False, True):
        alike = [test for test in tests if test.is_passive == is_passive]
        parts += [alike[n : n + TESTS_A_FIGURE] for n in range(0, len(alike), TESTS_A_FIGURE)]
    for number, part in enumerate(parts, start=1):
        yield f"-{number}" if number > 1 else "", part


def _pressures(dataset: Dataset, tests: Sequence[normalised.Normalised]) -> Iterator[Block]:
    profiled = [test for test in tests if any(len(rows) > 1 for rows in test.profiles.values())]
    for ending, part in _parts(profiled):
        caption = (
            "Measured horizontal pressure over γH against depth over H. The grey lines follow from "
            "the stated parameters; that of K0 is for dry, level ground with no load."
        )
        if any(len(test.curve) > len(test.profiles) for test in part):
            caption += " Some of the stages are left out for clarity."
        draw = partial(normalised.pressures, part)
        yield Figure(f"datasets/{dataset.id}/pressures{ending}", draw, caption)


def _mobilisation(dataset: Dataset, tests: Sequence[normalised.Normalised]) -> Iterator[Block]:
    moving = [test for test in tests if np.isfinite(test.curve[:, 1]).sum() > 1]
    for ending, part in _parts(moving):
        caption = (
            "The thrust and its height as the wall moves. Where they were not measured, they are "
            f"integrated from the measured pressures. {MOVEMENTS_NOTE}"
        )
        draw = partial(normalised.mobilisation, part)
        yield Figure(f"datasets/{dataset.id}/mobilisation{ending}", draw, caption)


def angle_table(study: ReportResults, tests: Sequence[tuple[Dataset, WallTest]]) -> Table:
    """Set each test's stated φ and δ beside the range that the methods need to fit it."""
    header = ["test", "movement", "stated φ", "back-analysed φ", "stated δ", "back-analysed δ"]
    header += ["methods", "best fit", "its φ", "its δ"]
    rows = [_row(dataset, test, study.angles[dataset.id, test.id]) for dataset, test in tests]
    if len({dataset.id for dataset, _ in tests}) > 1:
        header = ["dataset", *header]
        rows = [[dataset.id, *row] for (dataset, _), row in zip(tests, rows, strict=True)]
    notes = [
        "Each range is over the methods that are within their assumptions and whose φ the data "
        "determine. δ is given only where the data separate it from φ; elsewhere δ/φ is held as "
        "stated. The best fit is among methods that are fitted to the same values.",
        MOVEMENTS_NOTE,
    ]
    caption = "Stated and back-analysed friction angles"
    return Table(header, rows, caption, "l" * (len(header) - 8) + "rrrrrlr", notes=notes)


def _row(dataset: Dataset, test: WallTest, every: Sequence[Angles]) -> list[Line]:
    fits = angles.determined(every)
    is_outside = not fits
    if is_outside:
        fits = angles.determined([replace(each, outside=False) for each in every])
    phis = angles.phi_range(fits)
    free = [each for each in fits if each.tie is None and "delta" in each.fit.parameters]
    deltas = [each.fit.parameters["delta"].value or 0.0 for each in free]
    stated_delta = stated_value(test.case, "delta")
    return [
        link_to_test(dataset.id, test),
        normalised.MOVEMENTS[test.case.wall.movement],
        angles.stated_phi(test, every),
        labels.marked(words.degrees(*phis), is_outside) if phis else words.MISSING,
        "by layer" if stated_delta is None else f"{stated_delta:.4g}°",
        words.degrees(min(deltas), max(deltas)) if deltas else words.MISSING,
        str(len(fits)),
        *_best(fits),
    ]


def _best(fits: Sequence[Angles]) -> list[str]:
    """Name the best fit and its angles, unless any method could fit so few values exactly."""
    telling = sorted((each for each in fits if each.fit.freedom), key=angles.quality)
    if not telling:
        return [words.MISSING] * 3
    usual = mode(each.fit.observations for each in telling)
    telling = [each for each in telling if each.fit.observations == usual]
    best = telling[0]
    equals = [each.fit.method for each in telling if angles.quality(each) == angles.quality(best)]
    if len(equals) == len(telling) > 1:
        return [words.MISSING] * 3
    phis = "/".join(words.fixed(each.value, 1) for each in best.phis.values())
    delta = best.fit.parameters.get("delta")
    is_free = delta is not None and best.tie is None
    name = labels.shown(equals[0]) + (f" and {len(equals) - 1} more" if equals[1:] else "")
    return [name, f"{phis}°", f"{delta.value:.1f}°" if delta and is_free else words.MISSING]
