"""The report, and its figures for use elsewhere.

Start with `write_report`. `plot_profiles`, `plot_agreement` and `plot_misfit` draw on matplotlib
axes of your own, and `plot_figure` draws any figure of a report there.

Inside, ``contents`` lists the ``pages``, which are made of the blocks of ``document`` and show the
``figures``. ``html``, ``markdown``, ``latex``, ``csv``, ``bibtex`` and ``pictures`` each write one
kind of file, and ``folder`` puts them in place. Only the names in ``__all__`` are public.
"""

from typing import TYPE_CHECKING

from ..solvers.lazy import on_first_use

if TYPE_CHECKING:
    from .figures.plots import plot_agreement, plot_figure, plot_misfit, plot_profiles
    from .report import Report, write_report

__all__ = [
    "Report",
    "plot_agreement",
    "plot_figure",
    "plot_misfit",
    "plot_profiles",
    "write_report",
]

__getattr__ = on_first_use(
    __name__,
    {
        "figures.plots": ["plot_agreement", "plot_figure", "plot_misfit", "plot_profiles"],
        "report": ["Report", "write_report"],
    },
)


def __dir__() -> list[str]:
    return list(__all__)
