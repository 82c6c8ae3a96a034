"""The finite-element methods. Only these names are public."""

from earthbench.fem.solution import Solution

__all__ = ["Solution"]
