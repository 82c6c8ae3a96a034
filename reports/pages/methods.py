"""The methods, each with its source and domain."""

from collections.abc import Iterator, Sequence

from ...solvers.method import Method
from .. import labels
from ..bibtex import Entry
from ..document import Block, Bullets, Equation, Heading, Line, Link, Paragraph, Strong, Table


def sources(entries: Sequence[Entry]) -> Iterator[Block]:
    yield Heading("Sources", anchor="sources")
    yield Paragraph(
        (
            Link("references.bib", "references.bib"),
            " has these as BibTeX. Most are known to us only through another work, as each "
            "method's entry above says, so check one before you cite it. A built-in method for "
            "which we hold no reference has no entry.",
        )
    )
    rows = [[entry.key, ", ".join(entry.used_for), entry.citation] for entry in entries]
    yield Table(["key", "used for", "source"], rows, "The works that are cited", "l")


def sections(methods: Sequence[Method], with_equations: bool) -> Iterator[Block]:
    """Yield each method's entry.

    Equations take seconds to typeset, so a quick report leaves them out.
    """
    if with_equations:
        yield Paragraph(
            "Upper signs are active and lower signs passive. φ and δ are the friction of the soil "
            "and the wall, b the batter, β the slope, α the slip angle, q the surcharge, z the "
            "depth, u the water pressure unless it is defined otherwise, and N = tan²(45° + φ/2)."
        )
    else:
        yield Paragraph("The equations are in the full report.", "note")
    for method in methods:
        yield Heading(labels.shown(method.name), anchor=f"method-{method.name}")
        yield Paragraph(f"{method.summary}.")
        for number, latex in enumerate(method.equations if with_equations else (), start=1):
            yield Equation(f"equations/{method.name}-{number}", latex)
        facts: list[Line] = [
            (Strong("Name in commands and CSV files:"), f" {method.name}"),
            (Strong("Source:"), f" {method.source}"),
            (Strong("Domain:"), f" {method.domain.describe()}"),
        ]
        for option in method.options:
            default = "" if option.default is None else f" (default {option.default})"
            facts.append((Strong(f"Option {option.name}:"), f" {option.help}{default}"))
        yield Bullets(facts)
