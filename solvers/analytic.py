"""The analytic methods: the theories, and then those that run between two of them."""

from dataclasses import replace

from .moving_wall import HYPERBOLIC, MOBILISED
from .theories import THEORIES

ANALYTIC = (*THEORIES, *(replace(method, family="moving") for method in (MOBILISED, HYPERBOLIC)))
