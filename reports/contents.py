"""Which pages and tables a report has, and in what order."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..validation.comparing.ranking import ranking_table
from ..validation.papers.arching import arching_table
from ..validation.study import Study
from ..validation.verifying.check import check_table
from .document import Link, Page
from .pages import (
    arching,
    datasets,
    exact,
    fem,
    fits,
    headline,
    methods,
    overview,
    papers,
    statistics,
    verification,
)

NAVIGATION = (
    Link("Summary", "index.html"),
    Link("Datasets", "index.html", "datasets"),
    Link("Statistics", "statistics.html"),
    Link("Methods", "methods.html"),
    Link("Fits", "fits.html"),
    Link("FEM", "fem.html"),
    Link("Arching", "arching.html"),
    Link("Exact solution", "exact.html"),
    Link("Verification", "verification.html"),
    Link("Papers", "papers.html"),
    Link("results.csv", "results.csv"),
)


def pages(study: Study, record: Mapping[str, Any]) -> list[Page]:
    front = [
        *overview.problems(study),
        *headline.first_screen(study),
        *overview.limits(study),
        *overview.summary(study),
        *fem.comparison(study.reference),
        *datasets.sections(study),
        *overview.made_with(record),
    ]
    model = [*fem.sections(study.reference)] if study.reference else [fem.LEFT_OUT]
    return [
        Page("index.html", "Earth pressure theories against measurements and mechanics", front),
        Page("statistics.html", "Error statistics", [*statistics.sections(study)]),
        Page("methods.html", "The methods", [*methods.sections(study.comparison.methods)]),
        Page("fits.html", "Back-analyses", [*fits.sections(study)]),
        Page("fem.html", "The finite-element model", model),
        Page(
            "arching.html",
            "Does the soil arch?",
            [*arching.sections(study.arching)] if study.arching else [fem.LEFT_OUT],
        ),
        Page(
            "exact.html",
            "The theories against the exact solution",
            [*exact.sections(study)],
        ),
        Page("verification.html", "Verification", [*verification.verification(study)]),
        Page("papers.html", "The papers, checked", [*papers.sections(study)]),
    ]


def tables(study: Study) -> dict[str, pd.DataFrame]:
    """The CSV files, by name."""
    columns = ("id", "title", "citation", "through", "url", "licence", "checksum")
    sources = [{key: getattr(d, key) for key in columns} for d in study.comparison.datasets]
    return {
        "results.csv": study.comparison.table,
        "predictions.csv": study.comparison.predictions,
        "scores.csv": study.scores,
        "statistics.csv": study.statistics,
        "rankings.csv": ranking_table(study.rankings),
        "calibration.csv": study.calibration,
        "verification.csv": check_table(study.checks),
        "exact.csv": study.exact,
        "variations.csv": study.variations,
        "arching.csv": arching_table(study.arching),
        "datasets.csv": pd.DataFrame(sources),
    }
