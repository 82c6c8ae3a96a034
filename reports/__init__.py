"""The report, and its figures for use elsewhere.

Start with `write_report`. `plot_profiles`, `plot_agreement` and `plot_misfit` draw on matplotlib
axes.

Inside, ``contents`` lists the ``pages``, which are made of the blocks of ``document`` and show the
``figures``; ``html`` and ``markdown`` render them. Only the names in ``__all__`` are public.
"""

from typing import TYPE_CHECKING

from ..solvers.lazy import on_first_use

if TYPE_CHECKING:
    from .report import Report, write_report

__all__ = ["Report", "write_report"]

__getattr__ = on_first_use(__name__, {"report": ["Report", "write_report"]})
