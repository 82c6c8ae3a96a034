"""Which pages, tables and other files a report has, and in what order."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from ..validation.back_analysis.fit_table import budgets_of_fits, fit_table
from ..validation.comparison.ranking import pair_table, ranking_table
from ..validation.comparison.table import profile_table
from ..validation.experiments import experiment_table
from ..validation.report_results import ReportResults
from ..validation.runs import registry
from ..validation.runs.runner import Runner
from ..validation.verification.theory_checks import outcome_table
from . import bibtex, latex, words
from .csv import csv_bytes, shown_as_csv
from .document import Equation, Figure, Link, Page, Paragraph, walk
from .finishing import finished
from .html import render_html, table_files
from .labels import Names, naming
from .markdown import render_markdown
from .pages import (
    arching,
    back_analyses,
    coefficients,
    datasets,
    exact,
    fem,
    methods,
    papers,
    statistics,
    summary,
    verification,
)
from .pictures import FORMATS, Picture, picture, typeset

# The pages after the Summary and the datasets, in order: those on this run's results, and those
# that need no dataset. One that has nothing to say returns ``None``.
ON_THE_RESULTS = (statistics.page, back_analyses.page, methods.page, verification.page)
ON_KNOWN_ANSWERS = (coefficients.page, exact.page, fem.page, arching.page, papers.page)
# So many are drawn in less time than it takes to start other processes.
FEW_FIGURES = 8
# In a report on more tests than this, a figure that is folded away is saved as SVG alone.
MANY_TESTS = 30


def navigation_of(pages: Sequence[Page]) -> list[Link]:
    """Return the links that head every page."""
    first, *others = (Link(page.menu_name, page.file) for page in pages if page.menu_name)
    return [first, Link("Datasets", first.file, "datasets"), *others]


def pages_of(results: ReportResults, record: Mapping[str, Any]) -> list[Page]:
    """Return the pages in the order of reading."""
    found = [summary.page(results, record), *datasets.pages(results)]
    found += filter(None, (page(results) for page in ON_THE_RESULTS))
    if known := results.known_answers:
        found += filter(None, (page(known) for page in ON_KNOWN_ANSWERS))
    if names := [each.id for each in results.comparison.datasets if each.made_up]:
        text = f"The numbers in {words.listing(names)} are made up. They are not measurements, "
        notice = Paragraph(text + "and are no evidence for or against any theory.", "alert")
        found = [replace(page, blocks=[notice, *page.blocks]) for page in found]
    return found


def names_of(results: ReportResults) -> Names:
    """Return the display names of a report's methods, and of the built-in ones beside them."""
    return Names.of_methods((*registry.methods(), *results.comparison.methods), results.named)


def tables(results: ReportResults) -> dict[str, pd.DataFrame]:
    """Return the CSV files, by name."""
    comparison = results.comparison
    columns = ("id", "title", "citation", "through", "url", "licence", "checksum")
    sources = [{key: getattr(d, key) for key in columns} for d in comparison.datasets]
    return {
        "results.csv": comparison.table,
        "predictions.csv": comparison.predictions,
        "profiles.csv": profile_table(comparison),
        "scores.csv": results.scores.drop(columns="points"),
        "statistics.csv": results.statistics,
        "subgroups.csv": results.subgroups,
        "rankings.csv": ranking_table(results.rankings),
        "head_to_head.csv": pair_table(results.rankings),
        "experiments.csv": experiment_table(results.experiments),
        "calibration.csv": results.calibration.drop(columns="points", errors="ignore"),
        "fits.csv": fit_table(comparison.datasets, results.angles, results.requested),
        "budgets.csv": budgets_of_fits(results.angles, results.requested),
        "theories.csv": outcome_table(results.outcomes),
        "datasets.csv": pd.DataFrame(sources),
        **(results.known_answers.tables if results.known_answers else {}),
    }


def files(
    results: ReportResults, record: Mapping[str, Any], runner: Runner, all_formats: bool
) -> Iterator[tuple[str, bytes]]:
    """Yield the path and the content of each file."""
    names = names_of(results)
    with naming(names):
        sources = bibtex.entries(results.comparison.methods, results.comparison.datasets)
        pages = finished(pages_of(results, record), names)
    yield "references.bib", "\n".join(map(str, sources)).encode()
    for name, table in tables(results).items():
        yield name, csv_bytes(table)

    pictures = {}
    brief = len(results.comparison.results) > MANY_TESTS and not all_formats
    for name, drawn in pictures_of(pages, names, runner, brief):
        pictures[name] = drawn._replace(files=dict.fromkeys(drawn.files, b""))
        for suffix, content in drawn.files.items():
            yield f"figures/{name}.{suffix}", content

    stamp = f"earthbench {record['version']}, revision {record['revision'] or 'unknown'}"
    navigation = navigation_of(pages)
    for page in pages:
        yield page.file, render_html(page, navigation, stamp, pictures)
        for name, block in table_files(page).items():
            yield f"{name}.csv", shown_as_csv(block)
            yield f"{name}.tex", latex.table(block).encode()
    yield "report.md", render_markdown(pages, stamp, pictures).encode()


def pictures_of(
    pages: Sequence[Page], names: Names, runner: Runner, brief: bool
) -> Iterator[tuple[str, Picture]]:
    """Return every figure and equation by its name. If ``brief``, folded ones are only SVG."""
    in_view = {each.name for page in pages for each in page.blocks if isinstance(each, Figure)}
    tasks: dict[str, Callable[[], Picture]] = {}
    for block in (block for page in pages for block in walk(page.blocks)):
        if isinstance(block, Figure):
            formats = FORMATS if block.name in in_view or not brief else ()
            tasks[block.name] = partial(picture, replace(block, caption=""), names, formats)
        elif isinstance(block, Equation):
            tasks[block.name] = partial(typeset, block.latex)
    if len(tasks) <= FEW_FIGURES:
        runner = replace(runner, jobs=1)
    drawn = runner.map("Drawing the figures", list(tasks.values()), cached=True)
    return zip(tasks, drawn, strict=True)
