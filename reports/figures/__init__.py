"""Figures, drawn from results and tables.

Start with ``style``, which gives each method its look. ``plots`` has the public functions; each
other module draws one kind of figure, for them and for the pages alike.
"""
