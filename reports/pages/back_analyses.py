"""The back-analyses: φ and δ of every test, and the fits that datasets ask for."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...datasets.model import Dataset, Known, WallTest
from ...datasets.quantities import QUANTITIES
from ...solvers.case import Case
from ...solvers.parameters import label, symbol, unit
from ...validation import findings
from ...validation.back_analysis.angle_ranges import angle_ranges
from ...validation.back_analysis.angles import Angles
from ...validation.back_analysis.budget import HELD_EXACTLY
from ...validation.back_analysis.fit_table import stated_value
from ...validation.back_analysis.fits import Fit
from ...validation.back_analysis.requested import Requested
from ...validation.report_results import ReportResults
from .. import labels, words
from ..document import Block, Bullets, Figure, Heading, Line, Link, Page, Paragraph, Table
from ..figures.fits import MisfitPanel, misfits
from .links import link_to_test
from .sentences import said

FIT_HEADER = ("parameter", "stated", "fitted", "95% interval", "misfit", "its budget, ± one σ")


def page(results: ReportResults) -> Page | None:
    """Return the page, unless nothing was fitted."""
    blocks: list[Block] = []
    tests = [(dataset, test) for dataset in results.comparison.datasets for test in dataset.tests]
    fits = [results.angles.get((dataset.id, test.id)) for dataset, test in tests]
    if rows := [_ranges(*test, own) for test, own in zip(tests, fits, strict=True) if own]:
        header = ["dataset", "test", "stated φ", "fitted φ", "stated δ", "fitted δ", "methods"]
        note = (
            "Each range is over the methods that are within their assumptions, and whose φ the "
            "data determine. δ is fitted only where the data separate it from φ; elsewhere δ/φ is "
            "held as stated."
        )
        caption = "Which φ and δ make the theories fit each test?"
        blocks.append(Paragraph(said(findings.of_back_analyses(results))))
        blocks.append(Table(header, rows, caption, "llr", 0, [note], "fitted-angles", "fits.csv"))
    for number, asked in enumerate(results.requested, start=1):
        blocks += _requested(asked, number)
    if not blocks:
        return None
    budgets, shifts = (Link(name, name) for name in ("budgets.csv", "calibration.csv"))
    warning = "Everything on this page is calibration: a good fit is no proof of a method. "
    files = budgets, " says what every interval includes, and ", shifts, " has each group's φ."
    opening = Paragraph((warning, *files), "alert")
    return Page("fits.html", "Back-analyses", [opening, *blocks], "Back-analyses")


def _ranges(dataset: Dataset, test: WallTest, fits: list[Angles]) -> list[Line]:
    found = angle_ranges(fits)
    names = sorted({name for each in fits if not each.outside for name in each.phis}) or ["phi"]
    phis = dict.fromkeys(_stated(test.case, name) for name in names)
    return [
        dataset.id,
        link_to_test(dataset.id, test),
        "/".join(phis) + "°",
        labels.marked(words.degrees(found.phis), found.is_outside and found.phis),
        _stated(test.case, "delta") + "°",
        words.degrees(found.deltas),
        str(found.methods),
    ]


def _stated(case: Case | None, name: str) -> str:
    value = stated_value(case, name)
    return words.MISSING if value is None else f"{value:.4g}"


def fit_rows(fit: Fit, tie: float | None, case: Case | None) -> Iterator[list[Line]]:
    """Yield the cells under ``FIT_HEADER`` for each parameter that a fit is free to choose."""
    misfit = f"{words.misfit(fit.misfit, fit.weighted)} on {fit.observations}"
    for name, estimate in fit.parameters.items():
        if name == "delta" and tie is not None:
            continue
        value = words.number(estimate.value) + (" (at a bound)" if estimate.on_bound else "")
        interval = words.interval(estimate.low, estimate.high, 3)
        if not fit.identifiable:
            value = "not determined"
        budget = _budget(fit, name) if estimate.low is not None else ""
        yield [label(name), _stated(case, name), value, interval, misfit, budget]


def _budget(fit: Fit, parameter: str) -> str:
    """List what one interval includes, the largest part first, and then what it leaves out."""
    if fit.budget.empty:
        return ""
    held = [source for source in fit.sources if source.kind == HELD_EXACTLY]
    rows = fit.budget[fit.budget["parameter"] == parameter].sort_values("share", ascending=False)
    parts = []
    for row in rows[~rows["source"].isin(map(str, held))].to_dict("records"):
        size = (
            "not included" if words.absent(row["deviation"]) else words.number(row["deviation"], 2)
        )
        parts.append(f"{row['source'].replace('_', ' ')}: {size}")
    if held:
        symbols = ("/".join(map(symbol, source.subjects)) for source in held)
        parts.append(f"{words.listing(symbols)} taken as exact")
    return "; ".join(parts)


def _requested(asked: Requested, number: int) -> Iterator[Block]:
    request, method = asked.request, labels.shown(asked.request.method)
    yield Heading(f"{asked.dataset}: {request.title}")
    if asked.fault:
        yield Paragraph(str(replace(asked.fault, file=Path(asked.fault.file).name)), "alert")
        return
    if not asked.fits:
        yield Paragraph(f"{method} was left out of this run, so this is too.", "note")
        return
    rows: list[list[Line]] = []
    for fit in asked.fits:
        rows += [[fit.test, row[0], *row[2:]] for row in fit_rows(fit, request.tie, None)]
    fitted = words.listing(QUANTITIES[each].label for each in request.quantities) or "measurements"
    caption = f"Which values make {method} fit the {fitted}"
    caption += "?" if request.tie is None else f", with {words.tie(request.tie)}?"
    remarks = (text for fit in asked.fits for text in (fit.reason, *fit.warnings) if text)
    notes = [f"Caution: {text}." for text in dict.fromkeys(remarks)]
    name = f"{asked.dataset}-fit-{number}-{'-'.join(request.free)}"
    header = ["test", FIT_HEADER[0], *FIT_HEADER[2:]]
    yield Table(header, rows, caption, "llrrrl", 0, notes, name, "fits.csv")
    if beside := [text for fit in asked.fits for text in _beside(fit, request.beside)]:
        yield Bullets(beside)
    if asked.map is not None:
        plot = partial(misfits, [MisfitPanel.of(asked.fits[0], asked.map)])
        caption = "How sharply do the data pick those values? Where it is blank there is no answer."
        yield Figure(f"back-analyses/{name}", plot, caption)


def _amount(name: str, value: float) -> str:
    return words.number(value) + {"°": "°", "": ""}.get(unit(name), f" {unit(name)}")


def _in_words(values: Mapping[str, float]) -> str:
    return " with ".join(f"{symbol(name)} = {_amount(name, values[name])}" for name in values)


def _beside(fit: Fit, beside: tuple[Known, ...]) -> Iterator[str]:
    """Say what fits equally well, or else whether values known otherwise lie in the intervals."""
    where = "" if fit.test == "joint" else f" on {fit.test}"
    if len(fit.equally_good) > 1:
        first, last = _in_words(fit.equally_good[0]), _in_words(fit.equally_good[-1])
        yield f"The data{where} fit about as well at {first} as at {last}."
    for known in beside if fit.identifiable else ():
        fitted = fit.parameters[known.parameter]
        subject = f"{known.name}, {_amount(known.parameter, known.value)}"
        subject += f" ({known.written})" if known.written else ""
        if fitted.low is None or fitted.high is None:
            yield f"{subject}, stands beside {_amount(known.parameter, fitted.value or 0)}{where}."
        else:
            side = "inside" if fitted.low <= known.value <= fitted.high else "outside"
            yield f"{subject}, lies {side} the interval{where}."
