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
from . import bibtex, latex
from .bibtex import Entry
from .csv import csv_bytes, shown_as_csv
from .document import Equation, Figure, Link, Page, walk
from .finishing import finished
from .html import render_html, table_files
from .labels import Names, naming
from .markdown import render_markdown
from .pages import abstract, datasets, evidence, fits, methods, overview, statistics, theories
from .pages.places import link_to
from .pictures import FORMATS, Picture, picture, typeset

_IN_NAVIGATION = {
    "statistics.html": "Statistics",
    "fits.html": "Back-analyses",
    "methods.html": "Methods",
    "coefficients.html": "Ka and Kp",
    "fem.html": "Finite elements",
    "arching.html": "Arching",
    "exact.html": "Exact solution",
    "verification.html": "Verification",
    "papers.html": "Papers",
}
_TO_TAKE_AWAY = ("results.csv", "fits.csv", "references.bib", "report.md")
# So many are drawn in less time than it takes to start other processes.
FEW_FIGURES = 8
# In a report on more tests than this, a figure that is folded away is saved as SVG alone.
MANY_TESTS = 30


def navigation_of(study: ReportResults, found: Sequence[Page]) -> list[Link]:
    """Return the links that head every page."""
    first, *others = study.comparison.datasets
    return [
        Link("Summary", "index.html"),
        Link("Datasets", "index.html", "datasets") if others else link_to(first.id),
        *(
            Link(_IN_NAVIGATION[page.file], page.file)
            for page in found
            if page.file in _IN_NAVIGATION
        ),
    ]


def pages_of(
    study: ReportResults, record: Mapping[str, Any], sources: Sequence[Entry]
) -> list[Page]:
    """Return the pages in the order of reading."""
    front = [
        *overview.problems(study),
        *abstract.findings(study),
        *evidence.main_figure(study),
        *overview.limits(study),
        *evidence.datasets(study),
        *overview.way_in(study, _TO_TAKE_AWAY),
        *overview.summary(study),
        overview.made_with(record),
    ]
    against = "measurements and mechanics" if study.known_answers else "measurements"
    equations = [
        *(() if study.known_answers else theories.checks(study.outcomes)),
        *methods.sections(study.comparison.methods, bool(study.known_answers)),
        *methods.sources(sources),
    ]
    found = [
        Page("index.html", f"Earth pressure theories against {against}", front),
        *datasets.pages(study),
        Page("statistics.html", "Error statistics", [*statistics.sections(study)]),
    ]
    if study.angles or study.requested:
        found.append(Page("fits.html", "Back-analyses", [*fits.sections(study)]))
    found.append(Page("methods.html", "The methods", equations))
    if study.known_answers:
        from .pages import known_answers  # slow to import, and a focused report is quick

        found += known_answers.pages(study.known_answers, study.outcomes)
    banner = list(overview.made_up(study))
    return [replace(page, blocks=[*banner, *page.blocks]) for page in found]


def names_of(study: ReportResults) -> Names:
    """Return the display names of a study's methods, and of the built-in ones beside them."""
    return Names.of_methods((*registry.methods(), *study.comparison.methods), study.named)


def tables(study: ReportResults) -> dict[str, pd.DataFrame]:
    """Return the CSV files, by name."""
    comparison = study.comparison
    columns = ("id", "title", "citation", "through", "url", "licence", "checksum")
    sources = [{key: getattr(d, key) for key in columns} for d in comparison.datasets]
    return {
        "results.csv": comparison.table,
        "predictions.csv": comparison.predictions,
        "profiles.csv": profile_table(comparison),
        "scores.csv": study.scores.drop(columns="points"),
        "statistics.csv": study.statistics,
        "subgroups.csv": study.subgroups,
        "rankings.csv": ranking_table(study.rankings),
        "head_to_head.csv": pair_table(study.rankings),
        "experiments.csv": experiment_table(study.experiments),
        "calibration.csv": study.calibration.drop(columns="points", errors="ignore"),
        "fits.csv": fit_table(comparison.datasets, study.angles, study.requested),
        "budgets.csv": budgets_of_fits(study.angles, study.requested),
        "theories.csv": outcome_table(study.outcomes),
        "datasets.csv": pd.DataFrame(sources),
        **(study.known_answers.tables if study.known_answers else {}),
    }


def files(
    study: ReportResults, record: Mapping[str, Any], runner: Runner, all_formats: bool
) -> Iterator[tuple[str, bytes]]:
    """Yield the path and the content of each file."""
    names = names_of(study)
    with naming(names):
        sources = bibtex.entries(study.comparison.methods, study.comparison.datasets)
        pages = finished(pages_of(study, record, sources), names)
    yield "references.bib", "\n".join(map(str, sources)).encode()
    for name, table in tables(study).items():
        yield name, csv_bytes(table)

    pictures = {}
    brief = len(study.comparison.results) > MANY_TESTS and not all_formats
    for name, drawn in pictures_of(pages, names, runner, brief):
        pictures[name] = drawn._replace(files=dict.fromkeys(drawn.files, b""))
        for suffix, content in drawn.files.items():
            yield f"figures/{name}.{suffix}", content

    stamp = f"earthbench {record['version']}, revision {record['revision'] or 'unknown'}"
    navigation = navigation_of(study, pages)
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
