"""A dataset's page: its source, its measurements beside the methods, and its tests."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ...datasets.model import Dataset, Parameter
from ...datasets.quantities import QUANTITIES
from ...solvers.description import describe
from ...validation.comparison.scores import tags_of
from ...validation.report_results import ReportResults, has_a_section
from ...validation.side_friction import side_friction_of
from .. import labels, words
from ..document import Block, Bullets, Figure, Heading, Line, Page, Paragraph, Strong, Table
from ..figures import normalised
from . import papers, profile_tests, single_values
from .links import anchor_of, page_of

# A figure holds at most so many tests, and a longer series goes on in another.
TESTS_A_FIGURE = 9


def pages(results: ReportResults) -> Iterator[Page]:
    """Yield a page for each dataset that has measurements."""
    by_dataset = dict(iter(results.comparison.table.groupby("dataset")))
    for dataset in results.comparison.datasets:
        if dataset.id in by_dataset:
            title = ": ".join(dict.fromkeys([dataset.id, dataset.title]))
            blocks = [*_sections(results, dataset, by_dataset[dataset.id])]
            yield Page(page_of(dataset.id), title, blocks)


def _sections(results: ReportResults, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    yield from _source(dataset)
    computed = rows[(rows["status"] == "ok") & rows["limit"].astype(bool)]
    profiled = [test.id for test in dataset.tests if len(test.at_limit.points) > 1]
    in_profile = computed["test"].isin(profiled) & (computed["quantity"] == "pressure")
    yield Heading("Measured and predicted", anchor=anchor_of(dataset.id, "errors"))
    yield from _measurements(dataset)
    yield from single_values.trend_figures(results, dataset)
    yield from single_values.tables(results, dataset, computed[~in_profile])
    yield from papers.beside_the_papers(dataset)
    yield from _not_computed(results, dataset, rows)

    yield Heading("The tests", anchor=anchor_of(dataset.id, "tests"))
    yield _set_ups(dataset)
    yield _origins(dataset)
    points = dict(iter(computed[in_profile].groupby("test")))
    for test in filter(has_a_section, dataset.tests):
        yield from profile_tests.sections(results, dataset, test, points.get(test.id))


def _source(dataset: Dataset) -> Iterator[Block]:
    facts = [
        ("Source:", dataset.citation),
        ("Known here only through:", dataset.through),
        ("Address:", dataset.url),
        ("Licence:", dataset.licence),
        *(("Caveat:", text) for text in dataset.caveats),
        *((f"Excluded: {test.id}.", test.excluded) for test in dataset.tests),
    ]
    yield Bullets([(Strong(label), f" {text}") for label, text in facts if text])
    for note in dataset.notes[:10]:
        yield Paragraph(f"Warning: {replace(note, file=Path(note.file).name)}", "alert")
    if any(test.basis == "calibrated" and test.observations for test in dataset.tests):
        text = "Parameters were fitted to these same tests: agreement is no proof of a method."
        yield Paragraph(text, "alert")


def _measurements(dataset: Dataset) -> Iterator[Block]:
    """Yield the figures that set a dataset's profiles, and its curves, side by side."""
    tests = [normalised.Normalised.of(test) for test in filter(has_a_section, dataset.tests)]
    profiled = [test for test in tests if any(len(rows) > 1 for rows in test.profiles.values())]
    moving = [test for test in tests if np.isfinite(test.curve[:, 1]).sum() > 1]
    pressures = (
        "What shape do the measured profiles have? Up to six stages of each are drawn. The grey "
        "lines follow from the stated parameters; that of K0 is for dry, level, unloaded ground."
    )
    mobilisation = (
        "How do the thrust and its height change as the wall moves? Where they were not measured, "
        "they are integrated from the pressures. T is translation; RB, RT and R are rotation about "
        "the base, the top and another pivot."
    )
    for name, own, plot, caption in (
        ("pressures", profiled, normalised.pressures, pressures),
        ("mobilisation", moving, normalised.mobilisation, mobilisation),
    ):
        # Passive pressures are many times the others, so they have figures of their own.
        parts = []
        for is_passive in (False, True):
            alike = [test for test in own if test.is_passive == is_passive]
            parts += [alike[n : n + TESTS_A_FIGURE] for n in range(0, len(alike), TESTS_A_FIGURE)]
        for number, part in enumerate(parts, start=1):
            ending = f"-{number}" if number > 1 else ""
            yield Figure(f"datasets/{dataset.id}/{name}{ending}", partial(plot, part), caption)


def _set_ups(dataset: Dataset) -> Table:
    """Return a row for each measured test: its wall, and its source, tags and note if any has."""
    tests = [test for test in dataset.tests if test.observations]
    factors = {test.id: factor for test, factor in side_friction_of(tests).scaled}
    columns = [
        ("test", [test.id for test in tests]),
        ("set-up", [describe(test.case) for test in tests]),
        ("side factor", [words.fixed(factors[t.id], 3) if t.id in factors else "" for t in tests]),
        ("source", [test.source.citation if test.source else "" for test in tests]),
        *((tag, [test.tags.get(tag, "") for test in tests]) for tag in tags_of([dataset])),
        ("note", [test.note for test in tests]),
    ]
    header, cells = zip(*(column for column in columns if any(column[1])), strict=True)
    waiting = [test.id for test in dataset.tests if not test.observations]
    notes = [f"Nothing is stored yet of {words.listing(waiting)}."] if waiting else []
    rows = list(zip(*cells, strict=True))
    return Table(header, rows, "What was each wall?", "l", notes=notes, name="set-ups")


def _origins(dataset: Dataset) -> Table:
    tests = [test for test in dataset.tests if test.observations]
    origins: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)
    for test in tests:
        for name, parameter in test.parameters.items():
            origins[name, _origin(parameter), parameter.note][test.id] = None
        for each in test.observations:
            origins[QUANTITIES[each.quantity].label, each.obtained, each.note][test.id] = None
    rows = [
        [name, origin, "all" if len(ids) == len(tests) else words.listing(ids), note]
        for (name, origin, note), ids in origins.items()
    ]
    header, caption = ["number", "origin", "tests", "note"], "Where did each number come from?"
    return Table(header, rows, caption, "l", name="origins")


def _origin(parameter: Parameter) -> str:
    return parameter.origin + (f", ± {parameter.uncertainty:g}" if parameter.uncertainty else "")


def _not_computed(results: ReportResults, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    """Say why a named method predicts nothing on a test, or is outside its assumptions there."""
    named = rows[rows["method"].isin(results.named)]
    is_scored = named.groupby(["method", "test"])["predicted"].transform("count") > 0
    causes = named.assign(cause=named["warnings"].where(is_scored, named["reason"]))
    causes["outcome"] = np.where(is_scored, "outside its assumptions", "not computed")
    # A method that predicts nothing is explained at the limit, if the test has one.
    has_a_limit = causes.groupby("test")["limit"].transform("any")
    causes = causes[is_scored | causes["limit"].astype(bool) | ~has_a_limit.astype(bool)]
    body: list[list[Line]] = []
    for (method, outcome, cause), own in causes.groupby(["method", "outcome", "cause"], sort=False):
        if cause:
            tests = words.listing(own["test"].unique())
            body.append([labels.shown(method), tests, str(outcome), str(cause)])
    if body:
        header = ["method", "tests", "outcome", "reason"]
        caption = "Where do the methods that you named not apply, and why?"
        yield Table(header, body, caption, "l", name="reasons", source="results.csv")
