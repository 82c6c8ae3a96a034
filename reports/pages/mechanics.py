"""The pages that need no dataset."""

from ...validation.mechanics import Mechanics
from ..document import Page
from . import arching, exact, fem, papers, verification


def pages(study: Mechanics) -> list[Page]:
    model = [*fem.sections(study.reference)] if study.reference else [fem.LEFT_OUT]
    arches = [*arching.sections(study.arching)] if study.arching else [fem.LEFT_OUT]
    return [
        Page("fem.html", "The finite-element model", model),
        Page("arching.html", "Does the soil arch?", arches),
        Page("exact.html", "The theories against the exact solution", [*exact.sections(study)]),
        Page("verification.html", "Verification", [*verification.verification(study)]),
        Page("papers.html", "The papers, checked", [*papers.sections(study)]),
    ]
