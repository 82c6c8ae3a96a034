"""Where a dataset's numbers came from, what it lacks, and what could not be computed on it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...datasets.model import Dataset, Parameter
from ...datasets.quantities import QUANTITIES
from ...solvers.description import describe
from ...validation.comparison.scores import tags_of
from ...validation.report_results import ReportResults
from .. import labels, words
from ..document import Block, Bullets, Code, Details, Line, Paragraph, Strong, Table


def sections(dataset: Dataset) -> Iterator[Block]:
    source: list[Line] = [(Strong("Source:"), f" {dataset.citation}")]
    extras = (
        ("Known here only through:", dataset.through),
        ("Address:", dataset.url),
        ("Licence:", dataset.licence),
    )
    source += [(Strong(label), f" {text}") for label, text in extras if text]
    yield Bullets([*source, *((Strong("Caveat:"), f" {text}") for text in dataset.caveats)])

    origins: dict[tuple[str, Parameter], list[str]] = defaultdict(list)
    obtained: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)
    for test in dataset.tests:
        for name, parameter in test.parameters.items():
            origins[name, parameter].append(test.id)
        for each in test.observations:
            obtained[QUANTITIES[each.quantity].label, each.obtained, each.note][test.id] = None
    rows = [
        [
            name,
            p.origin + (f", ± {p.uncertainty:g}" if p.uncertainty else ""),
            _test_names(dataset, ids),
            p.note,
        ]
        for (name, p), ids in origins.items()
    ]
    rows += [
        [what, how, _test_names(dataset, list(ids)), note]
        for (what, how, note), ids in obtained.items()
    ]
    origin = Table(["number", "origin", "tests", "note"], rows, "The origin of each number", "l")
    yield Details("Where each number came from", [origin])
    for test in dataset.tests:
        if test.excluded:
            yield Paragraph(f"{test.id} is shown, but enters no statistic: {test.excluded}", "note")
    for note in dataset.notes[:10]:
        yield Paragraph(f"Warning: {replace(note, file=Path(note.file).name)}", "alert")
    bases = {test.basis for test in dataset.tests if test.observations}
    if "calibrated" in bases:
        text = "Parameters were fitted to these same tests: agreement is no proof of a method."
        yield Paragraph(text, "alert")
    if "unstated" in bases:
        yield Paragraph("The dataset does not say where all of its parameters came from.", "note")


def set_ups(dataset: Dataset) -> Table:
    """Return a row for each test: its wall, and whichever of a source, tags and a note any has."""
    tests = dataset.tests
    columns = [
        ("test", [test.id for test in tests]),
        ("set-up", [describe(test.case) for test in tests]),
        ("source", [test.source.citation if test.source else "" for test in tests]),
        *((tag, [test.tags.get(tag, "") for test in tests]) for tag in tags_of([dataset])),
        ("note", [test.note for test in tests]),
    ]
    header, cells = zip(*(column for column in columns if any(column[1])), strict=True)
    return Table(header, list(zip(*cells, strict=True)), "The tests", "l")


def _test_names(dataset: Dataset, ids: list[str]) -> str:
    return "all" if len(ids) == len(dataset.tests) else words.listing(ids)


def pending(dataset: Dataset) -> Iterator[Block]:
    waiting = [test for test in dataset.tests if test.pending and not test.points]
    if waiting:
        yield Paragraph(
            f"The pressures of {words.listing(t.id for t in waiting)} are still to be digitised "
            f"from {words.listing(dict.fromkeys(t.pending for t in waiting))}. This adds them:"
        )
        yield Code(
            f"./run add points.csv --from {dataset.id} --test {waiting[0].id} --into my-data "
            "\\\n    --append --columns pressure,depth --units kPa,m --obtained digitised"
        )


def exceptions(study: ReportResults, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    skipped: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    warned: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for test in dataset.tests:
        for result in study.comparison.results[dataset.id, test.id].values():
            if result.reason:
                skipped[result.method, result.reason][test.id] = None
            for warning in result.warnings:
                warned[result.method, warning][test.id] = None
    missing = rows.loc[rows["status"] != "ok", ["method", "reason", "test"]].drop_duplicates()
    for method, reason, test_id in missing.itertuples(index=False):
        skipped[method, reason][test_id] = None
    for title, found in (("Not computed", skipped), ("Computed outside the assumptions", warned)):
        grouped: dict[tuple[str, str], list[str]] = defaultdict(list)
        for (method, reason), ids in found.items():
            grouped[_test_names(dataset, list(ids)), reason].append(labels.shown(method))
        if grouped:
            body = [[", ".join(names), *key] for key, names in grouped.items()]
            yield Details(
                f"{title}, and why", [Table(["methods", "tests", "reason"], body, title, "l")]
            )
