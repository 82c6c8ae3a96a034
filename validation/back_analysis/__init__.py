"""Back-analysis.

Start with ``fits``. It minimises a ``misfit`` over ``free_parameters`` by a ``search`` for the
``optimum``, and finds their ``intervals`` from a ``budget`` of errors, which includes the readings'
``shared_errors``. ``misfit_map`` tables a misfit for a figure. ``angles``, ``requested`` and
``calibration`` are the report's own fits, and ``fit_table`` lists the first two.
"""
