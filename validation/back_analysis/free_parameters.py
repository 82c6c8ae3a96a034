"""The parameters of a back-analysis: which are free, over what ranges, and 0 ≤ δ ≤ φ."""

import math
from collections.abc import Mapping, Sequence

from pydantic import ValidationError

from ...datasets.errors import suggest
from ...solvers.case import Case
from ...solvers.common.geostatic import scale_of
from ...solvers.keys import Range
from ...solvers.method import Method, OptionError
from ...solvers.parameters import DELTA, KEYS, PHI, ParameterName, values_of, with_tie

# A layer's own δ is fitted by its number, as in ``delta.2``.
FITTED = tuple(name for name, key in KEYS.items() if key.fitted and name != "layer_delta")
# A range in one of these scales ends at a property of the soil, which its key may not exceed.
_CAPS = {"φ": "phi", "c": "cohesion"}
# Any other range is widened to hold the stated value. One that is measured in a size of the wall
# reaches at least this many times the stated value.
HEADROOM = 3
# One of each pair limits the other, or takes its place.
INCOMPATIBLE = (("adhesion", "cohesion"), ("k0", "ocr"), ("box_delta", "phi"))

Values = Mapping[ParameterName, float]


def as_text(values: Values) -> dict[str, float]:
    """Return the values by their names as they are written."""
    return {name.text: value for name, value in values.items()}


def search_range(cases: Sequence[Case], name: ParameterName) -> tuple[float, float]:
    """Return the range of a parameter for a fit to all of these walls."""
    assert name.declaration is not None and name.declaration.fitted is not None
    declared = name.declaration.fitted
    lows, highs = zip(*(_range_on(case, name, declared) for case in cases), strict=True)
    if declared.per in _CAPS:
        return max(lows), min(highs)
    return max(lows), max(highs)


def _range_on(case: Case, name: ParameterName, declared: Range) -> tuple[float, float]:
    stated = float(values_of(case, name)[0] or 0.0)
    scale = scale_of(case, declared.per)
    if declared.per in _CAPS:
        if name.row:
            scale = values_of(case, ParameterName.of(_CAPS[declared.per], name.row))[0]
        return declared.low * scale, declared.high * scale

    low, high = declared.low * scale, declared.high * scale
    if declared.mirrored and stated <= 0:
        low, high = case.wall.height - high, case.wall.height - low
    if stated:
        low = min(low, stated)
    if declared.per != "1":
        high = max(high, HEADROOM * stated)
    high = max(high, stated)
    if name.key in _CAPS.values():
        low = max(low, _largest_capped(case, name))
    return low, high if high > low else low + 1


def _largest_capped(case: Case, cap: ParameterName) -> float:
    """Return the largest value that may not exceed this property, but for the wall's own δ."""
    largest = 0.0
    for key in KEYS.values():
        is_capped = any(_CAPS.get(usual.per) == cap.key for usual in key.usual)
        if not is_capped or key.name == "delta":
            continue
        name = ParameterName.of(key.name, cap.row if key.is_listed else None)
        largest = max([largest, *filter(None, values_of(case, name))])
    return largest


def _require_compatible(names: Sequence[ParameterName], tie: float | None) -> None:
    """Raise ``OptionError`` unless these parameters can be fitted together, with this δ/φ."""
    keys = [name.key for name in names]
    for one, other in INCOMPATIBLE:
        if one in keys and other in keys:
            raise OptionError(f"`free`: {one} and {other} cannot be fitted together")
    if "phi" in keys and any(name.key == "delta" and name.row for name in names):
        raise OptionError("`free`: a layer's delta and phi cannot be fitted together")
    # A plain name means every layer's, so it repeats a numbered one too.
    is_repeated = len(set(names)) < len(names) or any(
        name.row and ParameterName.of(name.key) in names for name in names
    )
    if not names or is_repeated:
        raise OptionError("`free` must name each parameter once, as in `free=['phi', 'delta']`")
    if tie is None:
        return
    if DELTA in names:
        raise OptionError("delta cannot be both free and tied")
    if not 0 <= tie <= 1:
        raise OptionError("`tie`: delta must be from 0 to 1 times phi")


class FreeParameters:
    """Names are those in ``FITTED`` (or ``c`` and ``E`` for short), a layer's own such as
    ``phi.2``, and the method's numeric options, which come first if a name is both. ``tie`` is δ/φ.

    A point is a number from 0 to 1 for each name. δ comes last and runs from 0 to φ.
    """

    def __init__(
        self, cases: Sequence[Case], method: Method, free: Sequence[str], tie: float | None
    ) -> None:
        self.cases, self.tie = cases, tie
        self._options = {
            option.name: option
            for option in method.options
            if not (option.choices or method.numerical) and math.isfinite(option.high - option.low)
        }
        self.names = sorted(map(self._parsed, free), key=lambda name: name == DELTA)
        _require_compatible(self.names, tie)
        self.stated = {name: self._stated(name) for name in self.names}
        self._weakest = min(self._held_phis(), default=math.inf)
        self._limits = {name: self._box(name) for name in self.names}
        try:
            for case in cases:
                self.case(case, self.values(self.point(self.stated, {}), {}))
        except ValidationError as error:
            raise OptionError(
                f"`free`: {error.errors()[0]['loc'][-1]} {error.errors()[0]['msg']}"
            ) from None

    def _parsed(self, text: str) -> ParameterName:
        if text in self._options:
            if isinstance(default := self._options[text].default, int):
                how = f"to fit it, write its default as {default:.1f}"
                raise OptionError(f"`free`: the option {text} is a whole number; {how}")
            return ParameterName(text)
        name = ParameterName.parse(text, may_be_short=True)
        if name.key not in FITTED:
            known = ["c", *FITTED, *self._options]
            raise OptionError(f"`free`: {text!r} cannot be fitted; {suggest(text, known)}")
        try:
            for case in self.cases:
                values_of(case, name)
        except LookupError as error:
            raise OptionError(f"`free`: {error}") from None
        return ParameterName.of(name.key, name.row)

    def _stated(self, name: ParameterName) -> float:
        if name.key:
            return float(values_of(self.cases[0], name)[0] or 0.0)
        option = self._options[name.text]
        return float(option.default if option.default is not None else min(0.5, option.high))

    def _held_phis(self) -> list[float]:
        return [
            span.layer.phi
            for case in self.cases
            for number, span in enumerate(case.spans, start=1)
            if PHI not in self.names and ParameterName.of("phi", number) not in self.names
        ]

    def _box(self, name: ParameterName) -> tuple[float, float]:
        if not name.key:
            option = self._options[name.text]
            return option.low, option.high
        if name == DELTA:
            return 0.0, min(self._weakest, search_range(self.cases, PHI)[1])
        low, high = search_range(self.cases, name)
        if name.key == "phi" and self.tie is None and DELTA not in self.names:
            low = max(low, *(case.wall.delta for case in self.cases))
            high = max(high, low + 1)
        return low, high

    def by_ratio(self, name: ParameterName) -> bool:
        """Tell whether it is searched on a logarithmic scale, as a modulus is."""
        low, high = self._limits[name]
        return low > 0 and high >= 1000 * low and name.key not in ("phi", "cohesion")

    def limits(self, name: ParameterName, others: Values) -> tuple[float, float]:
        """Return the range of a parameter, given those others that are already settled."""
        low, high = self._limits[name]
        if name == DELTA:
            phis = [value for other, value in others.items() if other.key == "phi"]
            return low, min([high, *phis])
        if name.key == "phi":
            return max(low, others.get(DELTA, 0.0)), high
        return low, high

    def value(self, name: ParameterName, share: float, others: Values) -> float:
        """Return the value that lies this share of the way along a parameter's range."""
        low, high = self.limits(name, others)
        if self.by_ratio(name):
            return min(low * math.pow(high / low, share), high)
        return min(low + float(share) * (high - low), high)

    def share(self, name: ParameterName, value: float, others: Values) -> float:
        """Return how far along its range a value lies, from 0 to 1."""
        low, high = self.limits(name, others)
        value = min(max(value, low), high)
        if self.by_ratio(name):
            low, value, high = map(math.log, (low, value, high))
        return (value - low) / (high - low or 1.0)

    def values(self, point: Sequence[float], fixed: Values) -> dict[ParameterName, float]:
        """Return the parameters at a point; those in ``fixed`` ignore it."""
        found = dict(fixed)
        for name, share in zip(self.names, point, strict=True):
            if name not in fixed:
                found[name] = self.value(name, share, found)
        return {name: found[name] for name in self.names}

    def point(self, values: Values, fixed: Values) -> list[float]:
        """Return the point nearest to these parameters."""
        settled, shares = dict(fixed), []
        for name in self.names:
            shares.append(self.share(name, fixed.get(name, values[name]), settled))
            settled.setdefault(name, self.value(name, shares[-1], settled))
        return shares

    def case(self, case: Case, values: Values) -> Case:
        """Return the case with those of these values that are not a method's options."""
        of_the_case = {name: value for name, value in values.items() if name.key}
        return with_tie(case, of_the_case, self.tie)
