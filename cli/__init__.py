"""The ``earthbench`` command."""

import gc

__all__ = ["main"]


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit."""
    # Searching what the imports create for garbage takes a sixth of a whole analytic solve.
    gc.disable()
    from earthbench.cli.app import run

    gc.freeze()
    gc.enable()
    run(arguments)
