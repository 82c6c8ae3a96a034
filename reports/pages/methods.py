"""The methods, each with its source and domain."""

from collections.abc import Iterator, Sequence

from earthbench.reports.document import Block, Bullets, Heading, Line, Paragraph, Strong
from earthbench.solvers.method import Method


def sections(methods: Sequence[Method]) -> Iterator[Block]:
    for method in methods:
        yield Heading(method.name, anchor=f"method-{method.name}")
        yield Paragraph(f"{method.summary}.")
        facts: list[Line] = [
            (Strong("Source:"), f" {method.source}"),
            (Strong("Domain:"), f" {method.domain.describe()}"),
        ]
        for option in method.options:
            default = "" if option.default is None else f" (default {option.default})"
            facts.append((Strong(f"Option {option.name}:"), f" {option.help}{default}"))
        yield Bullets(facts)
