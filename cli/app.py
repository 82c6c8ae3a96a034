"""The commands, and how failures become messages and exit statuses."""

import io
import shutil
import signal
import sys
from importlib import metadata
from typing import Annotated

import typer

from ..datasets.errors import InputError
from ..fem.errors import MesherUnavailable
from ..solvers.method import OptionError
from ..validation.runs.runner import WorkerLost
from . import add, check, diff, fit, listings, regress, report, solve, sweep, verify
from .arguments import Typed, Verbose
from .output import BAD_INPUT, FAILED, complain, say, show_steps

app = typer.Typer(
    help="Check theories of lateral earth pressure against measurements and mechanics.",
    epilog="Exit status: 0 fine, 1 a check failed or a solve did not converge, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _if_version(wanted: bool) -> None:
    if wanted:
        say(f"earthbench {metadata.version('earthbench')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_if_version, is_eager=True, help="Print the version."),
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Do nothing, since each option acts through its own callback."""


for command in (
    report.report,
    solve.solve,
    fit.fit,
    sweep.sweep,
    diff.diff,
    verify.verify,
    regress.regress,
    regress.accept,
    add.add,
    check.check,
    listings.show,
    listings.methods,
    listings.datasets,
):
    app.command()(command)


def run(arguments: list[str] | None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows pipes default to a code page with no φ
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Ending as Ctrl-C does stops the workers and removes unfinished files.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    typed = Typed.of(arguments)
    try:
        app(arguments, prog_name=typed.other(), obj=typed)
    except InputError as error:
        complain("error", *error.faults)
        sys.exit(BAD_INPUT)
    except OptionError as error:
        complain("error", error)
        sys.exit(BAD_INPUT)
    except shutil.Error as error:  # copying a folder gives a list of the files that failed
        failures = error.args[0]
        complain("error", failures[0][-1] if isinstance(failures, list) else error)
        sys.exit(BAD_INPUT)
    except OSError as error:
        complain("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        sys.exit(BAD_INPUT)
    except WorkerLost as error:
        complain("error", f"{error}; nothing was replaced, and the next run resumes from the cache")
        sys.exit(FAILED)
    except MesherUnavailable as error:
        complain("error", error)
        sys.exit(FAILED)
    finally:
        show_steps(False)
