"""The ``earthbench`` command.

Start with ``app``, which lists the commands and turns failures into messages. Each command has a
module; ``arguments`` and ``output`` are shared. Only `main` is public.
"""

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
    from .app import run

    run(arguments)
