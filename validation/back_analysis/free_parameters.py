"""The parameters of a back-analysis: which are free, over what ranges, and 0 ≤ δ ≤ φ."""

import math
from collections.abc import Mapping, Sequence

from pydantic import ValidationError

from ...datasets.errors import suggest
from ...solvers.case import Case
from ...solvers.common.geostatic import scale_of
from ...solvers.method import Method, OptionError
from ...solvers.parameters import KEYS, full_name, key_named, values_of, with_tie

# A layer's own δ is fitted by its number, as in ``delta.2``.
FITTED = tuple(name for name, key in KEYS.items() if key.fitted and name != "layer_delta")
# A range in one of these scales ends at a property of the soil, which its key may not exceed.
_CAPS = {"φ": "phi", "c": "cohesion"}
# Any other range is widened to hold the stated value. One that is measured in a size of the wall
# reaches at least this many times the stated value.
HEADROOM = 3


def search_range(cases: Sequence[Case], name: str) -> tuple[float, float]:
    """Return the range of a parameter for a fit to all of these walls."""
    key = key_named(name)
    assert key is not None and key.fitted is not None
    lows, highs = zip(*(_range_on(case, name) for case in cases), strict=True)
    if key.fitted.per in _CAPS:
        return max(lows), min(highs)
    return max(lows), max(highs)


def _range_on(case: Case, name: str) -> tuple[float, float]:
    key = key_named(name)
    assert key is not None and key.fitted is not None
    declared, stated = key.fitted, float(values_of(case, name)[0] or 0.0)
    _, _, number = name.partition(".")
    scale = scale_of(case, declared.per)
    if declared.per in _CAPS:
        if number:
            scale = values_of(case, f"{_CAPS[declared.per]}.{number}")[0]
        return declared.low * scale, declared.high * scale

    low, high = declared.low * scale, declared.high * scale
    if declared.mirrored and stated <= 0:
        low, high = case.wall.height - high, case.wall.height - low
    if stated:
        low = min(low, stated)
    if declared.per != "1":
        high = max(high, HEADROOM * stated)
    high = max(high, stated)
    if key.name in _CAPS.values():
        low = max(low, _largest_capped(case, key.name, number))
    return low, high if high > low else low + 1


def _largest_capped(case: Case, cap: str, number: str) -> float:
    """Return the largest value that may not exceed this property, but for the wall's own δ."""
    largest = 0.0
    for key in KEYS.values():
        is_capped = any(_CAPS.get(usual.per) == cap for usual in key.usual)
        if not is_capped or key.name == "delta":
            continue
        name = f"{key.name}.{number}" if number and key.is_listed else key.name
        largest = max([largest, *filter(None, values_of(case, name))])
    return largest


Values = Mapping[str, float]

# One of each pair limits the other, or takes its place.
INCOMPATIBLE = (("adhesion", "cohesion"), ("k0", "ocr"), ("box_delta", "phi"))


def _require_compatible(names: Sequence[str], tie: float | None) -> None:
    """Raise ``OptionError`` unless these parameters can be fitted together, with this δ/φ."""
    kinds = [name.partition(".")[0] for name in names]
    for one, other in INCOMPATIBLE:
        if one in kinds and other in kinds:
            raise OptionError(f"`free`: {one} and {other} cannot be fitted together")
    if "phi" in kinds and any(name.startswith("delta.") for name in names):
        raise OptionError("`free`: a layer's delta and phi cannot be fitted together")
    # A plain name means every layer's, so it repeats a numbered one too.
    is_repeated = any(kinds.count(name) > 1 or names.count(name) > 1 for name in names)
    if not names or is_repeated:
        raise OptionError("`free` must name each parameter once, as in `free=['phi', 'delta']`")
    if tie is None:
        return
    if "delta" in names:
        raise OptionError("delta cannot be both free and tied")
    if not 0 <= tie <= 1:
        raise OptionError("`tie`: delta must be from 0 to 1 times phi")


class FreeParameters:
    """Names are those in ``FITTED`` (or ``c`` and ``E`` for short), a layer's own such as
    ``phi.2``, and the method's numeric options. ``tie`` is δ/φ.

    A point is a number from 0 to 1 for each name. δ comes last and runs from 0 to φ.
    """

    def __init__(
        self, cases: Sequence[Case], method: Method, free: Sequence[str], tie: float | None
    ) -> None:
        self.cases, self.tie = cases, tie
        self.options = {
            option.name: option
            for option in method.options
            if not (option.choices or method.numerical) and math.isfinite(option.high - option.low)
        }
        self.names = sorted(map(self._checked, free), key=lambda name: name == "delta")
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

    def _checked(self, name: str) -> str:
        kind, dot, layer = full_name(name).partition(".")
        if kind not in FITTED:
            if name not in self.options:
                known = ["c", *FITTED, *self.options]
                raise OptionError(f"`free`: {name!r} cannot be fitted; {suggest(name, known)}")
            return name
        try:
            for case in self.cases:
                values_of(case, kind + dot + layer)
        except LookupError as error:
            raise OptionError(f"`free`: {error}") from None
        return kind + dot + (layer and str(int(layer)))

    def _stated(self, name: str) -> float:
        if name not in self.options:
            return float(values_of(self.cases[0], name)[0] or 0.0)
        option = self.options[name]
        return float(option.default if option.default is not None else min(0.5, option.high))

    def _held_phis(self) -> list[float]:
        return [
            span.layer.phi
            for case in self.cases
            for number, span in enumerate(case.spans, start=1)
            if "phi" not in self.names and f"phi.{number}" not in self.names
        ]

    def _box(self, name: str) -> tuple[float, float]:
        if name in self.options:
            return self.options[name].low, self.options[name].high
        if name == "delta":
            return 0.0, min(self._weakest, search_range(self.cases, "phi")[1])
        low, high = search_range(self.cases, name)
        if name.startswith("phi") and self.tie is None and "delta" not in self.names:
            low = max(low, *(case.wall.delta for case in self.cases))
            high = max(high, low + 1)
        return low, high

    def by_ratio(self, name: str) -> bool:
        """Tell whether it is searched on a logarithmic scale, as a modulus is."""
        low, high = self._limits[name]
        return low > 0 and high >= 1000 * low and not name.startswith(("phi", "cohesion"))

    def limits(self, name: str, others: Values) -> tuple[float, float]:
        """Return the range of a parameter, given those others that are already settled."""
        low, high = self._limits[name]
        if name == "delta":
            return low, min([high, *(v for k, v in others.items() if k.startswith("phi"))])
        if name.startswith("phi") and name not in self.options:
            return max(low, others.get("delta", 0.0)), high
        return low, high

    def values(self, point: Sequence[float], fixed: Values) -> dict[str, float]:
        """Return the parameters at a point; those in ``fixed`` ignore it."""
        found = dict(fixed)
        for name, share in zip(self.names, point, strict=True):
            if name not in fixed:
                low, high = self.limits(name, found)
                if self.by_ratio(name):
                    found[name] = min(low * math.pow(high / low, share), high)
                else:
                    found[name] = min(low + float(share) * (high - low), high)
        return {name: found[name] for name in self.names}

    def point(self, values: Values, fixed: Values) -> list[float]:
        """Return the point nearest to these parameters."""
        settled, shares = dict(fixed), []
        for name in self.names:
            low, high = self.limits(name, settled)
            settled.setdefault(name, min(max(values[name], low), high))
            ends = (low, settled[name], high)
            low, value, high = map(math.log, ends) if self.by_ratio(name) else ends
            shares.append(min(max((value - low) / (high - low or 1.0), 0.0), 1.0))
        return shares

    def case(self, case: Case, values: Values) -> Case:
        soil = {name: value for name, value in values.items() if name not in self.options}
        return with_tie(case, soil, self.tie)
