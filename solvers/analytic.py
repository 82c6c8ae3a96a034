"""The analytic methods: the theories, and then those that run between two of them."""

from .moving.hyperbolic import HYPERBOLIC
from .moving.mobilised import MOBILISED
from .theories import THEORIES

ANALYTIC = (*THEORIES, MOBILISED, HYPERBOLIC)
