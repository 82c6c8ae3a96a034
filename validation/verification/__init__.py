"""Whether each solver solves its own equations.

Start with ``verification``, a list of ``check``s that includes published ``examples`` and
``built_walls``. ``exact``
and ``variations`` set the theories beside the exact solution, and ``reference`` beside the
finite-element model. ``cross_examination`` sets the methods against each other on ``random_walls``.
"""
