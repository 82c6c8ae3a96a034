"""Back-analyses of the shipped data, and the calibration of every dataset."""

from collections.abc import Iterator
from functools import partial

from ...validation.fitting.back_analysis import Estimate
from ...validation.fitting.calibration import CALIBRATED
from ...validation.fitting.shipped import COHESIONS, PSF, BackAnalyses
from ...validation.study import Study
from .. import words
from ..document import Block, Code, Figure, Heading, Link, Paragraph, Table
from ..figures.fits import MisfitPanel, misfits
from .tables import by_method


def sections(study: Study) -> Iterator[Block]:
    yield Paragraph(
        "Everything on this page is calibration: a good fit is no proof of a method.", "alert"
    )
    yield from _tsagareli(study.back_analyses)
    yield from _leygue(study.back_analyses)
    rows = study.calibration[study.calibration["kind"] == CALIBRATED]
    if not rows.empty:
        yield Heading("The φ that each method asks for", anchor="shifts")
        yield from by_method(
            rows,
            [method.name for method in study.comparison.methods],
            "dataset",
            {name: name for name in rows["dataset"].unique()},
            lambda row: f"{row.shift:+.1f}°".replace("-", "−") + _at_limit(row.on_limit),
            "The shift from the stated φ that best fits the tests that the method covers",
        )
        yield Paragraph(
            (
                "A value at a limit, of the search or of the method's domain, is no best fit: the "
                "data push it further. The errors after calibration are ",
                Link("among the statistics", "statistics.html", CALIBRATED),
                ".",
            ),
            "note",
        )


def _at_limit(stopped: bool) -> str:
    return " (at a limit)" if stopped else ""


def _tsagareli(found: BackAnalyses) -> Iterator[Block]:
    yield Heading("Tsagareli's thrust: φ and δ", anchor="fit-tsagareli")
    pairs = [
        f"φ = {each['phi']:.2f}° with δ = {each['delta']:.2f}°" for each in found.both.equally_good
    ]
    if pairs:
        yield Paragraph(
            f"One thrust cannot determine two angles. Under coulomb, every pair from {pairs[0]} to "
            f"{pairs[-1]} fits it equally well."
        )
    yield Figure(
        "fits/tsagareli",
        partial(misfits, [MisfitPanel.of(found.both, found.both_map)]),
        "The misfit over φ and δ. The blank corner is δ > φ.",
    )
    yield Table(
        ["method", "φ = δ (°)", "95% interval"],
        [
            [
                f.method,
                words.number((e := f.parameters["phi"]).value) + _at_limit(e.on_bound),
                words.interval(e.low, e.high),
            ]
            for f in found.tied
        ],
        "With δ tied to φ. One value with no stated uncertainty gives no interval.",
    )
    yield Code("./run fit tsagareli-1965 --method coulomb --free phi --tie delta=phi")


def _in_psf(estimate: Estimate) -> tuple[float | None, ...]:
    return tuple(value and value / PSF for value in (estimate.value, estimate.low, estimate.high))


def _leygue(found: BackAnalyses) -> Iterator[Block]:
    yield Heading("Leygue's moments: cohesion", anchor="fit-leygue")
    value, low, high = _in_psf(found.cohesion.parameters["cohesion"])
    text = (
        "With trial-wedge, the moments of all the tests together ask for c = "
        f"{words.number(value, 2)} "
        f"lb/ft²{_at_limit(found.cohesion.parameters['cohesion'].on_bound)} "
        f"(95%: {words.interval(low, high, 2)}), with an "
        f"{words.fit_quality(found.cohesion.misfit, False)}."
    )
    if low is not None and high is not None:
        for name, known in COHESIONS.items():
            side = "inside" if low <= known <= high else "outside"
            text += f" {name}, {known:g}, lies {side} that interval."
    yield Paragraph(text)
    yield Figure(
        "fits/leygue",
        partial(misfits, [MisfitPanel.of(found.cohesion, found.cohesion_map)]),
        f"The misfit over c; 1 lb/ft² is {PSF:.4f} kPa.",
    )
    joint = {row["test"]: row for row in found.cohesion.residuals.to_dict("records")}
    yield Table(
        ["test", "c from this test alone (lb/ft²)", "error with the joint c"],
        [
            [
                each.test,
                words.fixed(_in_psf(each.parameters["cohesion"])[0], 2)
                + _at_limit(each.parameters["cohesion"].on_bound),
                words.percent(joint[each.test]["residual"] / joint[each.test]["measured"], 1),
            ]
            for each in found.cohesion_by_test
        ],
    )
    yield Code("./run fit leygue-1885 --method trial-wedge --free c --joint --quantity moment")
