"""Back-analysis.

Start with ``back_analysis``. It minimises a ``misfit`` over ``free_parameters`` and finds their
``intervals``; ``misfit_map`` tables it for a figure. ``angles``, ``requested`` and
``calibration`` are the report's own fits, and ``fit_table`` lists the first two.
"""
