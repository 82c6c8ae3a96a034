"""Figures. Each is data first, and is then drawn.

Start with ``panels``, which has that data: a `Plot` is some panels of labelled series. ``drawing``
draws one with the looks of ``style``, and ``live`` gives it its switches on a page. ``plots`` has
the public functions. Each other module builds the plots of one subject.
"""
