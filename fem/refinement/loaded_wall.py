"""The model where no bound holds: at rest, at a displacement, or in soil that dilates less than φ.

The load then depends on how the wall is modelled. Each assumption is a field of ``Setup``, and its
effect is measured by loading the wall again with that one changed. The error is their sum.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...solvers.case import Case
from ...solvers.common.diagram import working_load
from ...solvers.common.preconditions import require
from ...solvers.parameters import with_values
from ...solvers.result import NotConverged, Profile, Result
from .. import soil
from ..elastoplastic.adaptation import PASSES, Adapted
from ..elastoplastic.loading import JAMMED, Loading, at_rest, may_jam
from ..elastoplastic.material import dilation
from ..elastoplastic.model import Model, is_associated
from ..elastoplastic.results import loaded_result, wall_forces, wall_result
from ..elastoplastic.shear_bands import AveragedModel
from ..meshing.geometry import wall_geometry
from ..meshing.graded import regular_mesh
from ..meshing.mesh import Mesh
from .accuracy import ACCURACY, LEAST, LEAST_WITHOUT_DILATION, Target, relative, with_band
from .limit_analysis import MOST_ELEMENTS, LimitAnalysis, water_load

# The mesh's effect is measured on one with this share of the elements, and the block's on one that
# is this many times as large. The rest of the way to the limit of either is taken as half as much.
COARSER, LARGER, TO_THE_LIMIT = 0.45, 4.0, 1.5
# The other effects are measured with so many elements, and with steps that grow by this factor.
CONTROL_ELEMENTS, CONTROL_GROWTH = 450, 1.6
# What is left unmeasured: the path within a step; and, with ψ < φ, what all meshes have in common.
PATH_ERROR, COMMON_ERROR = 0.003, 0.01
# With ψ < φ, a regular mesh's size at the heel over its size elsewhere; and the most elements.
HEEL_SIZE, MOST_WITHOUT_DILATION = 0.25, 4000
# A load that the block's size changes by more than this share may have no limit as the block grows.
MOST_FROM_THE_BLOCK = 0.15
DEPENDS_ON_THE_BLOCK = (
    "short of the limit state its load depends too much on how much ground is modelled; give "
    "box.floor, or box.length too"
)


@dataclass(frozen=True)
class Setup:
    """One way to model the wall.

    A mesh that ``is_adapted`` follows the mechanism of collapse, after so many ``passes``; any
    other is regular, with no grain. ``block`` is the size of the ground that is modelled, over the
    usual one. Steps multiply the displacement by ``growth``. ``averaging`` is the length over H on
    which strains are averaged. A rough side and another history are the alternatives to the usual
    assumptions. Their effects are measured in soil that ``is_made_associated``, since that is
    quicker. Such soil ``is_relaxed`` only to show how far it then lags behind the wall.
    """

    elements: int
    is_adapted: bool
    block: float
    growth: float
    averaging: float = 0.0
    passes: int = PASSES
    has_rough_side: bool = False
    has_other_history: bool = False
    is_made_associated: bool = False
    is_relaxed: bool = False


@dataclass(frozen=True, eq=False)
class Loaded:
    """A result, and the relative effect on its load of each thing that is assumed."""

    result: Result
    effects: dict[str, float]

    @property
    def error(self) -> float:
        """The sum of the effects."""
        return sum(self.effects.values())


class LoadedWall:
    """One wall's loadings. Each is kept, so another displacement costs only the steps not taken."""

    def __init__(self, case: Case, tolerance: float) -> None:
        self.case, self._tolerance = case, tolerance
        self._is_associated = is_associated(case)
        self._loadings: dict[Setup, Loading] = {}
        self._limits: dict[tuple[int, int, float], LimitAnalysis] = {}
        self._jammed: set[int] = set()  # the numbers of elements that give no mechanism

    def estimates(self, setup: Setup, moved: float) -> Iterator[Loaded]:
        """Yield the state at a displacement in m, each time with the largest effect made less."""
        most = MOST_ELEMENTS if self._is_associated else MOST_WITHOUT_DILATION
        while True:
            found = self._estimate(setup, moved)
            yield found
            finer = {}
            if 2 * setup.elements <= most:
                finer["the mesh"] = replace(setup, elements=2 * setup.elements)
            if setup.growth > 1.1 and self._is_associated:
                finer["the steps"] = replace(setup, growth=math.sqrt(setup.growth))
            largest = max(found.effects, key=found.effects.__getitem__)
            if largest not in finer:
                return
            setup = finer[largest]

    def _estimate(self, setup: Setup, moved: float) -> Loaded:
        is_jammed = bool(moved) and not self._has_a_mechanism(setup)
        if is_jammed and math.isinf(moved):
            raise NotConverged(JAMMED)
        loading = self._loading(setup)
        history = loading.to(moved)
        result = loaded_result(loading.model, history)
        if is_jammed:
            unadapted = f"{JAMMED}, so the mesh is not adapted"
            result = replace(result, warnings=(*result.warnings, unadapted))
        elif moved:
            of_the_block = self._limit(setup).model(0).warnings
            result = replace(result, warnings=result.warnings + of_the_block)
        load = working_load(self.case, result) or 0.0
        effects, pairs = self._effects(setup, moved, history.on_plateau, load)
        if moved:
            effects["the steps"] = relative(self.case, history.between_steps, load) + PATH_ERROR
        if self._is_associated or not moved:
            return Loaded(with_band(result, pairs, LEAST), effects)

        effects["the mesh's grain"] = effects.get("the mesh's grain", 0.0) + COMMON_ERROR
        heights = [float(each.height or 0.0) for pair in pairs[:2] for each in pair]
        details = {**result.details, "height_error": max(abs(h - heights[0]) for h in heights)}
        if history.on_plateau:
            mesh_error, davis_thrust = self._of_davis_soil(setup)
            effects["the mesh"] += mesh_error
            plateau = history.steps[-history.averaged :]
            swing = float(np.ptp([loading.model.resistance(step.state) for step in plateau]))
            effects["sticking and slipping"] = relative(self.case, swing / 2, load)
            details["fluctuation"] = effects["sticking and slipping"]
            details["davis_thrust"] = davis_thrust
        result = replace(result, details=details)
        return Loaded(with_band(result, pairs, LEAST_WITHOUT_DILATION), effects)

    def _effects(
        self, setup: Setup, moved: float, on_plateau: bool, load: float
    ) -> tuple[dict[str, float], list[list[Result]]]:
        """Measure each assumption's effect on the load. Return the pairs of results too."""
        effects, pairs = {}, []
        for name, first, second in self._controls(setup, moved, on_plateau):
            pair = [self._result(each, moved) for each in (first, second)]
            if name == "the mesh's grain" and on_plateau:
                pair[1] = self._without_mesh_error(pair[1], second, first)
            one, other = (working_load(self.case, each) or 0.0 for each in pair)
            effects[name] = relative(self.case, one - other, min(abs(load), abs(other)))
            if name in ("the mesh", "the block's size"):
                effects[name] *= TO_THE_LIMIT
            pairs.append(pair)
        require(effects.get("the block's size", 0.0) < MOST_FROM_THE_BLOCK, DEPENDS_ON_THE_BLOCK)
        return effects, pairs

    def _of_davis_soil(self, setup: Setup) -> tuple[float, float | None]:
        """Return the mesh's relative error in Davis's soil, and that soil's thrust in kN/m.

        The mesh is fitted to that soil, whose bounds show how near it comes to the limit.
        """
        davis = self._limit(setup)
        bracket = Target(setup.elements, ACCURACY, False).first_within(davis.brackets(ACCURACY))
        collapse = davis.model(0)
        limit = collapse.limit.resistance + water_load(self.case)
        result = wall_result(davis.case, wall_forces(collapse.model, collapse.limit.state))
        return bracket.error_of(limit), result.thrust_horizontal

    def _controls(
        self, setup: Setup, moved: float, on_plateau: bool
    ) -> Iterator[tuple[str, Setup, Setup]]:
        """Yield each assumption that bears on this wall, with two setups that differ in it."""
        # Two meshes that are hardly adapted would share most of their error.
        passes = max(setup.passes, PASSES)
        coarser = replace(setup, elements=int(COARSER * setup.elements), passes=passes)
        yield "the mesh", setup, coarser
        if setup.averaging:
            yield "averaging", setup, replace(coarser, averaging=0.0, is_adapted=True)
        elif moved and not self._is_associated:
            yield "the mesh's grain", setup, replace(coarser, is_adapted=False)
        if moved and not (self._is_associated or on_plateau):
            exact = replace(coarser, averaging=0.0, is_made_associated=True)
            yield "the soil's lag", exact, replace(exact, is_relaxed=True)
        if math.isinf(moved):
            return  # at collapse the soil has forgotten the rest
        usual = Setup(CONTROL_ELEMENTS, False, setup.block, CONTROL_GROWTH, is_made_associated=True)
        geometry = wall_geometry(self.case, setup.block)
        if math.isfinite(geometry.far) or math.isfinite(geometry.base):
            yield "the block's size", usual, replace(usual, block=LARGER * setup.block)
        if moved and geometry.sides[1] == "roller":
            yield "the ground under the wall", usual, replace(usual, has_rough_side=True)
        if soil.has_uncertain_history(self.case):
            yield "the first stresses", usual, replace(usual, has_other_history=True)

    def _result(self, setup: Setup, moved: float) -> Result:
        loading = self._loading(setup)
        return wall_result(self.case, wall_forces(loading.model, loading.to(moved).state))

    def _loading(self, setup: Setup) -> Loading:
        if setup not in self._loadings:
            case = self.case
            if setup.is_made_associated:
                case = with_values(case, {"dilation": None})
            model = Model(case, self._mesh(setup), has_other_history=setup.has_other_history)
            rest = at_rest(model, self._tolerance)
            if setup.averaging:
                spacing = setup.averaging * case.wall.height
                model = AveragedModel(case, model.mesh, spacing, rest.state.stress)
            self._loadings[setup] = Loading(
                model, rest, setup.growth, self._tolerance, setup.is_relaxed
            )
        return self._loadings[setup]

    def _mesh(self, setup: Setup) -> Mesh:
        if setup.is_adapted and self._has_a_mechanism(setup):
            return self._limit(setup).model(0).mesh
        if self._is_associated or setup.is_made_associated or not self._has_a_mechanism(setup):
            geometry = wall_geometry(self.case, setup.block, setup.has_rough_side)
            return regular_mesh(geometry, setup.elements)
        return regular_mesh(self._limit(setup).model(0).mesh.geometry, setup.elements, HEEL_SIZE)

    def _has_a_mechanism(self, setup: Setup) -> bool:
        """Tell whether a mesh can be fitted to the collapse, which a jammed fill does not have."""
        if may_jam(self.case) and setup.elements not in self._jammed:
            try:
                self._limit(setup)
            except NotConverged:
                self._jammed.add(setup.elements)
        return setup.elements not in self._jammed

    def _limit(self, setup: Setup) -> LimitAnalysis:
        """Return the limit analysis of Davis's soil, which is the soil itself if ψ = φ."""
        key = setup.elements, setup.passes, setup.block
        if key not in self._limits:
            case = self.case if self._is_associated else _davis_case(self.case)
            self._limits[key] = LimitAnalysis(case, *key)
        return self._limits[key]

    def _without_mesh_error(self, result: Result, own: Setup, better: Setup) -> Result:
        """Correct a limit state by what Davis's soil changes by from its mesh to a better one."""
        case = _davis_case(self.case)
        collapses = [
            self._limit(each).model(0)
            if each.is_adapted and self._has_a_mechanism(each)
            else Adapted.on(case, self._loading(each).model.mesh)
            for each in (own, better)
        ]
        old, new = (wall_result(case, wall_forces(c.model, c.limit.state)) for c in collapses)
        changes: dict[str, Any] = {}
        for name in ("thrust_horizontal", "thrust_vertical", "moment", "height"):
            values = [getattr(each, name) for each in (result, new, old)]
            changes[name] = None if None in values else values[0] + values[1] - values[2]
        assert result.profile and new.profile and old.profile
        depth = np.union1d(result.profile.depth, new.profile.depth)
        pressure = result.profile.at(depth) + new.profile.at(depth) - old.profile.at(depth)
        return replace(result, profile=Profile(depth, pressure), **changes)


def _davis_case(case: Case) -> Case:
    """Return the associated soil of Davis's estimate.

    Its tan φ and c are the soil's own times cos ψ cos φ/(1 − sin ψ sin φ). No contact is stronger.
    """
    values: dict[str, Any] = {"dilation": None}
    phis, cohesions = [], []
    for number, layer in enumerate(case.layers, start=1):
        phi, psi = math.radians(layer.phi), math.radians(dilation(layer))
        share = math.cos(psi) * math.cos(phi) / (1 - math.sin(psi) * math.sin(phi))
        phis.append(math.degrees(math.atan(share * math.tan(phi))))
        cohesions.append(share * layer.cohesion)
        values |= {f"phi.{number}": phis[-1], f"cohesion.{number}": cohesions[-1]}
        if layer.delta is not None:
            values[f"delta.{number}"] = min(layer.delta, phis[-1])
    weakest, strongest = min(phis[: len(case.spans)]), max(cohesions[: len(case.spans)])
    values["delta"] = min(case.wall.delta, weakest)
    values["adhesion"] = min(case.wall.adhesion, strongest)
    if case.box.delta is not None:
        values["box_delta"] = min(case.box.delta, weakest)
    return with_values(case, values)
