"""The ``earthbench`` command.

Start with ``app``, which lists the commands and turns failures into messages. Each command has a
module; ``arguments`` and ``output`` are shared. Only `main` is public.
"""

import gc

__all__ = ["main"]


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit.

    Parameters
    ----------
    arguments : list of str, optional
        The words after ``earthbench``; by default those of this process.

    Raises
    ------
    SystemExit
        Always: 0 if all is well, 1 if a check or a solve failed, 2 on bad input.
    """
    # Searching what the imports create for garbage takes a sixth of a whole analytic solve.
    gc.disable()
    from .app import run

    gc.freeze()
    gc.enable()
    run(arguments)
