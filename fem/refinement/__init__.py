"""The numerical methods: solve a wall ever more finely until its error is small enough.

Start with ``solves``. Each method hands a series of estimates to the one loop in ``accuracy``.
``limit_analysis`` gives those that the two bounds enclose, ``loaded_wall`` those that no bound
holds for, and ``support`` those of a pressure diagram's support factor.
"""
