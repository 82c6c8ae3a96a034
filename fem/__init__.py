"""The numerical methods: ``fem``, ``static-bound`` and ``kinematic-bound``.

Run them by name through `earthbench.validation.solve`; the result holds a `Solution`.

Inside, start with ``methods``. ``refinement`` drives ``elastoplastic`` and ``bounds``, which stand
on ``meshing`` and ``algebra``; ``soil``, ``surface_loads`` and ``contacts`` give the ground and its
edges. The solves of one wall share their work through a ``workspace`` that their caller owns. Only
the names in ``__all__`` are public.
"""

from .solution import Solution

__all__ = ["Solution"]


def __dir__() -> list[str]:
    return list(__all__)
