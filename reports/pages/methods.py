"""The methods, each with its source and domain."""

from collections.abc import Iterator, Sequence

from ...solvers.method import Method
from ..document import Block, Bullets, Equation, Heading, Line, Paragraph, Strong


def sections(methods: Sequence[Method]) -> Iterator[Block]:
    yield Paragraph(
        "Upper signs are active and lower signs passive. φ and δ are the friction of the soil and "
        "the wall, b the batter, β the slope, α the slip angle, q the surcharge, z the depth, "
        "u the "
        "water pressure unless it is defined otherwise, and N = tan²(45° + φ/2)."
    )
    for method in methods:
        yield Heading(method.name, anchor=f"method-{method.name}")
        yield Paragraph(f"{method.summary}.")
        for number, latex in enumerate(method.equations, start=1):
            yield Equation(f"equations/{method.name}-{number}", latex)
        facts: list[Line] = [
            (Strong("Source:"), f" {method.source}"),
            (Strong("Domain:"), f" {method.domain.describe()}"),
        ]
        for option in method.options:
            default = "" if option.default is None else f" (default {option.default})"
            facts.append((Strong(f"Option {option.name}:"), f" {option.help}{default}"))
        yield Bullets(facts)
