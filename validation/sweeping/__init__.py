"""Parameter studies.

Start with ``dispatch``, which runs a ``parameter_grid`` here or on a ``cluster``. ``design_chart``
keeps the rows to draw.
"""
