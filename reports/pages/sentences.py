"""The fixed sentence of each kind of finding."""

from collections.abc import Iterable
from string import Formatter
from typing import Any

from ...validation.findings import Finding
from .. import labels, words

_BASES = {
    "independent": "independent parameters",
    "calibrated": "parameters that were fitted to the tests",
    "unstated": "parameters of unstated origin",
}
# A field's format may be ``name`` or ``names`` for methods, ``list``, ``basis``, ``shifts``,
# ``factors``, or a noun to count after a plus sign. Any other is Python's own.
SENTENCES = {
    "verified": "The solvers are verified against mechanics: they pass {passed} of {checks} checks "
    "against known answers.",
    "verified without the model": "The analytic solvers pass {passed} of {checks} checks against "
    "known answers; the numerical methods were left out.",
    "not verified": "This report is on the chosen datasets and methods alone, and leaves out the "
    "verification of the solvers.",
    "no tests": "It scores no measured test, so no theory is validated.",
    "unpredicted": "It has {count:+test} that none of its methods predicts; results.csv says why.",
    "validated": "The theories are validated only in part: against {tests:+measured test} from "
    "{sources:+source}, on the {quantities:list}.",
    "made up": "The theories are compared with {tests:+made-up test} from {sources:+source}, on "
    "the {quantities:list}.",
    "one method": "With {basis:basis}, only one method predicts the {state} values, so there is no "
    "order.",
    "no order": "No method is ahead of another on the {state} values that they share, so there is "
    "no order.",
    "too few": "The {state} tests do not show any method to be better than another. That needs "
    "{least} independent experiments, not {groups}.",
    "no winner": "The {state} tests do not show any method to be better than another, although "
    "they come from {groups} independent experiments.",
    "better": "On the {state} tests, with {basis:basis}, {method:name} is significantly better "
    "than {beaten} of the {others} other methods. Its mean error is {error:.0%}, on the {covered} "
    "of {tests} tests that it covers.",
    "unscored": "{method:name} predicts none of the measured loads at the limit state.",
    "error": "{method:name} has a mean error of {error:.0%} on {tests:+test} in the {state} state.",
    "place": "It is in place {place} of {of}, on the values that it shares with each other method.",
    "calibrated error": "Parameters were fitted to those tests, so that error is a calibration and "
    "no prediction.",
    "unstated error": "The origin of some parameters is not stated, so that error may not be a "
    "prediction's.",
    "passes": "It passes all {checks} checks against mechanics that apply to it.",
    "fails": "It fails {fails} of the {checks} checks against mechanics that apply to it.",
    "first as stated": "With the stated parameters, the first place goes to {methods:names}.",
    "unmet": "However, {method:name} shares no value with {methods:names}.",
    "firm": "That holds in {share:.0%} of draws within the stated uncertainties.",
    "not firm": "That holds in only {share:.0%} of draws within the stated uncertainties, so "
    "closer measurements of the soil could change it.",
    "nothing varied": "No uncertainty of the soil or the instruments is stated, so it is not known "
    "how firm that is.",
    "first when shifted": "With φ shifted to suit each method, it goes to {methods:names}.",
    "shift of phi": "Each theory that applies was fitted to each of {tests:+test}. The typical "
    "theory needs a φ that differs from the stated one by {shifts:shifts}.",
    "delta fitted": "On {tests} of them, such a theory can tell δ from φ.",
    "delta not fitted": "On these data, no such theory can tell δ from φ.",
    "coulomb": "Behind a vertical wall in level sand, with φ from {low:g}° to {high:g}°, Coulomb's "
    "active thrust is at most {active:.1%} below the exact one. His passive thrust is up to "
    "{passive:.1f} times the exact one.",
    "no arching": "At the limit, our perfectly plastic model shows no arching beyond its own error "
    "behind {walls:+translating wall}. Published tests report curved profiles, which the model "
    "does not reproduce.",
    "arching": "At the limit, our perfectly plastic model shows arching behind {arched} of "
    "{walls:+translating wall}.",
    "papers": "We reproduce {agree} of the {values} values that we checked in the source texts. "
    "The other differences come from {explained:+cause} that we can reproduce, and "
    "{unexplained} that we cannot.",
    "one source": "All the measurements come from one source, and share whatever faults it has.",
    "one work": "Of the {tests} tests, {count} are known to us through one work, {work}.",
    "no profile": "No measured pressure profile is among the data, so they cannot rank the arching "
    "theories on the profile's shape.",
    "no state": "No {states} test is among the data, so no {states} theory is scored.",
    "calibrated": "In {count} of {tests:+test} the parameters were fitted to the test itself, so "
    "the comparison is a calibration, not a prediction.",
    "angle of repose": "In {count} of {tests:+test} φ is taken as the angle of repose, and was not "
    "measured in a shear test.",
    "small walls": "In {count} of {tests:+test} the wall is under 0.5 m high. A trace of cohesion "
    "matters there, so the errors may not hold for real walls.",
    "no uncertainty": "In {count} of {tests:+test} the measurements have no stated uncertainty, so "
    "a method's error cannot be told from the experiment's.",
    "no width": "In {count} of {tests:+test} a laboratory wall gives no width, so friction on the "
    "sides of its box is not allowed for, unless the source has corrected for it. That friction "
    "lowers an active load and raises a passive one.",
    "no side friction": "In {count} of {tests:+test} the box has a width but no side friction. "
    "With an angle of {angles[0]:g}° to {angles[1]:g}° there, the predictions would be "
    "{factors:factors} times as large.",
    "side friction": "In {count} of {tests:+test} every method is multiplied by "
    "{factors:factors} for the friction on the sides of the box. That factor assumes the pressure "
    "on those sides, which is not measured.",
    "side friction unchecked": "In {count} of them, that factor is beyond the range in which it "
    "has been checked.",
}


class _Fields(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec.startswith("+"):
            return words.count(value, format_spec[1:])
        match format_spec:
            case "name":
                return labels.shown(value)
            case "names":
                return words.listing(map(labels.shown, value), 4)
            case "list":
                return words.listing(value)
            case "basis":
                return _BASES[value]
            case "factors":
                return " to ".join(dict.fromkeys(f"{each:.2f}" for each in value))
            case "shifts":
                return " to ".join(dict.fromkeys(map(words.signed_degrees, value)))
        return format(value, format_spec)


def said(findings: Finding | Iterable[Finding]) -> str:
    """Return the sentences of some findings, one after another."""
    every = [findings] if isinstance(findings, Finding) else findings
    return " ".join(_Fields().format(SENTENCES[each.kind], **each.facts) for each in every)
