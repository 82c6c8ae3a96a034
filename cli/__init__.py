"""The ``earthbench`` command.

Start with ``app``, which lists the commands and turns failures into messages. Each command has a
module; ``arguments`` and ``output`` are shared. Only `main` is public.
"""

import gc

__all__ = ["main"]


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit."""
    # Searching what the imports create for garbage takes a sixth of a whole analytic solve.
    gc.disable()
    from .app import run

    gc.freeze()
    gc.enable()
    run(arguments)
