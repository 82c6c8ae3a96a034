"""Figures and pages. Only these names are public."""

from typing import TYPE_CHECKING

from earthbench.solvers.lazy import on_first_use

if TYPE_CHECKING:
    from earthbench.reports.report import Report, write_report

__all__ = ["Report", "write_report"]

__getattr__ = on_first_use(__name__, {"report": ["Report", "write_report"]})
