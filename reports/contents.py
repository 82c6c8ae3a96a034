"""Which pages and tables a report has, and in what order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ..validation.comparing.profile_table import profile_table
from ..validation.comparing.ranking import pair_table, ranking_table
from ..validation.experiments import experiment_table
from ..validation.fitting.fit_table import budgets_of_fits, fit_table
from ..validation.running import registry
from ..validation.study import Study
from ..validation.verifying.theory import outcome_table
from .bibtex import Entry
from .document import Link, Page
from .labels import Names
from .pages import abstract, datasets, evidence, fits, methods, overview, statistics, theories
from .pages.places import link_to

_NAMES = {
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


def navigation(study: Study, found: Sequence[Page]) -> list[Link]:
    first, *others = study.comparison.datasets
    return [
        Link("Summary", "index.html"),
        Link("Datasets", "index.html", "datasets") if others else link_to(first.id),
        *(Link(_NAMES[page.file], page.file) for page in found if page.file in _NAMES),
    ]


def pages(study: Study, record: Mapping[str, Any], sources: Sequence[Entry]) -> list[Page]:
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
    against = "measurements and mechanics" if study.mechanics else "measurements"
    equations = [
        *(() if study.mechanics else theories.checks(study.outcomes)),
        *methods.sections(study.comparison.methods, bool(study.mechanics)),
        *methods.sources(sources),
    ]
    found = [
        Page("index.html", f"Earth pressure theories against {against}", front),
        *datasets.pages(study),
        Page("statistics.html", "Error statistics", [*statistics.sections(study)]),
        Page("fits.html", "Back-analyses", [*fits.sections(study)]),
        Page("methods.html", "The methods", equations),
    ]
    if study.mechanics:
        from .pages import mechanics  # slow to import, and a focused report is quick

        found += mechanics.pages(study.mechanics, study.outcomes)
    banner = list(overview.made_up(study))
    return [replace(page, blocks=[*banner, *page.blocks]) for page in found]


def names(study: Study) -> Names:
    """Return the display names of a study's methods, and of the built-in ones beside them."""
    return Names.of_methods((*registry.methods(), *study.comparison.methods), study.named)


def tables(study: Study) -> dict[str, pd.DataFrame]:
    """Return the CSV files, by name."""
    comparison = study.comparison
    columns = ("id", "title", "citation", "through", "url", "licence", "checksum")
    sources = [{key: getattr(d, key) for key in columns} for d in comparison.datasets]
    return {
        "results.csv": comparison.table,
        "predictions.csv": comparison.predictions,
        "profiles.csv": profile_table(comparison),
        "scores.csv": study.scores,
        "statistics.csv": study.statistics,
        "rankings.csv": ranking_table(study.rankings),
        "head_to_head.csv": pair_table(study.rankings),
        "experiments.csv": experiment_table(study.experiments),
        "calibration.csv": study.calibration,
        "fits.csv": fit_table(comparison.datasets, study.angles, study.requested),
        "budgets.csv": budgets_of_fits(study.angles, study.requested),
        "theories.csv": outcome_table(study.outcomes),
        "datasets.csv": pd.DataFrame(sources),
        **(study.mechanics.tables if study.mechanics else {}),
    }
