"""One section for each dataset: provenance, figures, errors, and what could not be computed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ...datasets.model import QUANTITIES, Dataset, Parameter
from ...validation.study import Study
from .. import words
from ..document import (
    Block,
    Bullets,
    Code,
    Details,
    Figure,
    Heading,
    Line,
    Paragraph,
    Strong,
    Table,
)
from ..figures import profiles
from ..figures.profiles import PANELS
from . import stages
from .profiles import has_profile, scored
from .tables import WARNED_NOTE, by_method, mark, shaded


def anchor(dataset: str) -> str:
    return f"data-{dataset}"


def sections(study: Study) -> Iterator[Block]:
    """Every dataset, those with measurements first."""
    table = study.comparison.table
    positions = table.groupby("dataset").indices
    yield Heading("The datasets", anchor="datasets")
    for dataset in sorted(study.comparison.datasets, key=lambda d: d.id not in positions):
        rows = table.iloc[positions.get(dataset.id, [])]
        yield Heading(": ".join(dict.fromkeys([dataset.id, dataset.title])), 3, anchor(dataset.id))
        yield from _provenance(dataset)
        yield from _figures(study, dataset)
        for test in filter(stages.has_stages, dataset.tests):
            yield from stages.sections(study, dataset, test)
        computed = rows[(rows["status"] == "ok") & rows["limit"].astype(bool)]
        profiled = [test.id for test in dataset.tests if has_profile(test)]
        in_profile = computed["test"].isin(profiled) & (computed["quantity"] == "pressure")
        yield from scored(study, dataset, computed[in_profile])
        yield from _errors(study, dataset, computed[~in_profile])
        yield from _pending(study, dataset)
        yield from _exceptions(study, dataset, rows)


def _provenance(dataset: Dataset) -> Iterator[Block]:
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
            _which(dataset, ids),
            p.note,
        ]
        for (name, p), ids in origins.items()
    ]
    rows += [
        [what, how, _which(dataset, list(ids)), note] for (what, how, note), ids in obtained.items()
    ]
    setups = [[test.id, words.describe(test.case), test.note] for test in dataset.tests]
    yield Details(
        "Set-up, and where each number came from",
        [
            Table(["test", "set-up", "note"], setups, align="l"),
            Table(["number", "origin", "tests", "note"], rows, align="l"),
        ],
    )
    for note in dataset.notes[:10]:
        yield Paragraph(f"Warning: {replace(note, file=Path(note.file).name)}", "alert")
    bases = {test.basis for test in dataset.tests if test.observations}
    if "calibrated" in bases:
        text = "Parameters were fitted to these same tests: agreement is no proof of a method."
        yield Paragraph(text, "alert")
    if "unstated" in bases:
        yield Paragraph("The dataset does not say where all of its parameters came from.", "note")


def _which(dataset: Dataset, ids: list[str]) -> str:
    return "all" if len(ids) == len(dataset.tests) else words.listing(ids)


def _figures(study: Study, dataset: Dataset) -> Iterator[Block]:
    for start in range(0, len(dataset.tests), PANELS):
        tests = dataset.tests[start : start + PANELS]
        walls = [
            profiles.Panel.of(
                t.id,
                t.case.wall.height,
                study.at_limit(dataset.id, t.id),
                t.at_limit.points,
            )
            for t in tests
        ]
        measured = (
            "with the measured points" if any(t.points for t in tests) else "no points measured"
        )
        yield Figure(
            f"datasets/{dataset.id}/profiles-{start // PANELS + 1}",
            partial(profiles.profiles, walls),
            f"Predicted pressure on {words.listing(t.id for t in tests)} at the limit; {measured}. "
            "Shading is the model's numerical error.",
        )


def _errors(study: Study, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
    if rows.empty:
        return
    methods = [method.name for method in study.comparison.methods]
    for quantity, group in rows.groupby("quantity", sort=False):
        label, _, unit = QUANTITIES[str(quantity)]
        keyed = group.assign(key=group["test"] + "/" + group["observation"].astype(str))
        first = list(keyed.drop_duplicates("key").itertuples())
        yield from by_method(
            keyed,
            methods,
            "key",
            {
                r.key: f"{r.test}{'' if words.absent(r.depth) else f' at {r.depth:.4g} m'}"
                for r in first
            },
            lambda r: shaded(
                f"{_with_spread(r.predicted, r.parameter_uncertainty, 3)} "
                f"({words.percent(r.relative_error)})" + mark(r.warnings),
                r.relative_error,
            ),
            f"Predicted {label}{'' if unit == 'ratio' else f' ({unit})'}, and its error",
            top={r.key: Strong(_with_spread(r.measured, r.uncertainty, 4)) for r in first},
        )
    yield Paragraph(WARNED_NOTE, "note")
    if rows["test"].nunique() > 1:
        yield Figure(
            f"datasets/{dataset.id}/errors",
            partial(profiles.errors, rows[["quantity", "method", "relative_error"]], methods),
            "Each method's error, with a point for each test.",
        )


def _with_spread(value: Any, spread: Any, digits: int) -> str:
    if words.absent(spread):
        return words.number(value, digits)
    return f"{words.number(value, digits)} ± {words.number(spread, 2)}"


def _pending(study: Study, dataset: Dataset) -> Iterator[Block]:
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


def _exceptions(study: Study, dataset: Dataset, rows: pd.DataFrame) -> Iterator[Block]:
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
            grouped[_which(dataset, list(ids)), reason].append(method)
        if grouped:
            body = [[", ".join(names), *key] for key, names in grouped.items()]
            yield Details(
                f"{title}, and why", [Table(["methods", "tests", "reason"], body, align="l")]
            )
