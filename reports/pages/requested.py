"""The back-analyses that a dataset asks for in its own file."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path

from ...datasets.model import Known
from ...datasets.quantities import QUANTITIES
from ...solvers.parameters import label, symbol, unit
from ...validation.back_analysis.budget import HELD_EXACTLY
from ...validation.back_analysis.fits import Fit
from ...validation.back_analysis.requested import Requested
from .. import labels, words
from ..budget import budget_table
from ..document import Block, Bullets, Details, Figure, Heading, Line, Paragraph, Table
from ..figures.fits import MisfitPanel, misfits
from .angles import at_a_limit

# More residuals than this are not tabled.
MOST_ROWS = 60
STRONGLY_CORRELATED = 0.9


def sections(asked: Requested, number: int) -> Iterator[Block]:
    request = asked.request
    yield Heading(request.title, 3)
    if asked.fault:
        yield Paragraph(str(replace(asked.fault, file=Path(asked.fault.file).name)), "alert")
        return
    if not asked.fits:
        yield Paragraph(
            f"{labels.shown(request.method)} was left out of this run, so this is too.", "note"
        )
        return
    fitted = words.listing(f"the {QUANTITIES[each].label}" for each in request.quantities)
    text = f"Fitted by {labels.shown(request.method)}, to {fitted or 'all that was measured'}, "
    text += "on the tests together" if request.joint else "test by test"
    yield _table(asked.fits, text + ("" if request.tie is None else f", {words.tie(request.tie)}"))
    if findings := [text for fit in asked.fits for text in _findings(fit, request.beside)]:
        yield Bullets(findings)
    if len(asked.fits) == 1 and len(asked.fits[0].budget):
        yield budget_table(asked.fits[0].budget)
    if asked.map is not None:
        yield Figure(
            f"datasets/{asked.dataset}/fit-{number}",
            partial(misfits, [MisfitPanel.of(asked.fits[0], asked.map)]),
            "The misfit around the best values. Where it is blank, the method has no answer.",
        )
    if request.joint and 0 < len(asked.fits[0].residuals) <= MOST_ROWS:
        yield Details("The residuals on each test", [_residuals(asked.fits[0])])


def _table(fits: list[Fit], caption: str) -> Table:
    names = list(dict.fromkeys(name for fit in fits for name in fit.parameters))
    rows: list[list[Line]] = []
    for fit in fits:
        cells = []
        for each in (fit.parameters.get(name) for name in names):
            if each is None or fit.correlation is None:
                cells += [words.MISSING] * 2
            else:
                value = words.number(each.value) + at_a_limit(each.on_bound)
                cells += [value, words.interval(each.low, each.high, 3)]
        remarks = fit.reason or "; ".join(fit.warnings)
        rows.append([fit.test, *cells, words.misfit(fit.misfit, fit.weighted), remarks])
    header = [cell for name in names for cell in (label(name), "95% interval")]
    align = "l" + "r" * (len(header) + 1) + "l"
    return Table(["test", *header, "RMS misfit", "remarks"], rows, caption, align)


def _amount(name: str, value: float) -> str:
    return words.number(value) + {"°": "°", "": ""}.get(unit(name), f" {unit(name)}")


def _findings(fit: Fit, beside: tuple[Known, ...]) -> Iterator[str]:
    """Yield what a fit cannot tell apart, and how it stands to values that are known otherwise."""
    where = "" if fit.test == "joint" else f" on {fit.test}"
    if len(fit.equally_good) > 1:
        first, last = _in_words(fit.equally_good[0]), _in_words(fit.equally_good[-1])
        yield f"The data{where} fit about as well at {first} as at {last}."
    correlation = fit.correlation or {}
    for one, other in combinations(correlation, 2):
        if abs(correlation[one][other]) > STRONGLY_CORRELATED:
            yield (
                f"The fitted {one} and {other}{where} have a correlation of "
                f"{words.fixed(correlation[one][other], 2)}, so the data hardly tell one from the "
                "other."
            )
    if fit.identifiable:
        yield from (_compared(known, fit, where) for known in beside)


def _in_words(values: Mapping[str, float]) -> str:
    return " with ".join(f"{symbol(name)} = {_amount(name, values[name])}" for name in values)


def _compared(known: Known, fit: Fit, where: str) -> str:
    """Say whether a value that is known otherwise lies inside the fit's interval."""
    fitted = fit.parameters[known.parameter]
    subject = f"{known.name}, {_amount(known.parameter, known.value)}"
    if known.written:
        subject += f" ({known.written})"
    if fitted.low is None or fitted.high is None:
        return f"{subject}, stands beside {_amount(known.parameter, fitted.value or 0)}{where}."
    side = "inside" if fitted.low <= known.value <= fitted.high else "outside"
    return f"{subject}, lies {side} the interval{where}{_proviso(fit)}."


def _proviso(fit: Fit) -> str:
    """Return a clause on the parameters, or their ratios, that the interval takes as known."""
    sources = [source for source in fit.sources if source.kind == HELD_EXACTLY]
    held = ["/".join(map(symbol, source.subjects)) for source in sources]
    return f", which takes {words.listing(held)} as exactly known" if held else ""


def _residuals(fit: Fit) -> Table:
    rows = [
        [
            row["test"],
            f"{QUANTITIES[row['quantity']].label} ({QUANTITIES[row['quantity']].unit})",
            *(words.number(row[key]) for key in ("measured", "predicted")),
            words.percent(row["residual"] / abs(row["measured"]) if row["measured"] else None, 1),
        ]
        for row in fit.residuals.to_dict("records")
    ]
    return Table(
        ["test", "quantity", "measured", "fitted", "error"], rows, "The residuals of the fit", "llr"
    )
