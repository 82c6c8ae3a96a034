"""The ``earthbench`` command."""

from earthbench.cli.app import main

__all__ = ["main"]
