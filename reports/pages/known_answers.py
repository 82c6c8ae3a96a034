"""The pages that need no dataset."""

from collections.abc import Sequence

from ...validation.known_answers import KnownAnswers
from ...validation.verification.theory_checks import Outcome
from ..document import Page
from . import arching, coefficients, exact, fem, papers, theories, verification


def pages(study: KnownAnswers, outcomes: Sequence[Outcome]) -> list[Page]:
    """Return the pages in their order. Those of the numerical methods may only be a notice."""
    model = [*fem.sections(study.reference)] if study.reference else [fem.LEFT_OUT]
    arches = [*arching.sections(study.arching)] if study.arching else [fem.LEFT_OUT]
    tables = [*coefficients.sections(study.coefficients)]
    checks = [*theories.checks(outcomes), *verification.verification(study)]
    return [
        Page("coefficients.html", "Earth pressure coefficients", tables),
        Page("exact.html", "The theories against the exact solution", [*exact.sections(study)]),
        Page("fem.html", "The finite-element model", model),
        Page("arching.html", "Does the soil arch?", arches),
        Page("verification.html", "Verification", checks),
        Page("papers.html", "The source papers, recomputed", [*papers.sections(study)]),
    ]
