"""The displacement model: move the wall until its resistance stops changing.

Start with ``solve``. Below it, in order: ``adaptation`` fits the mesh, ``loading`` chooses the
steps, and ``steps`` (with ``interior`` and ``cones``) or ``relaxation`` balances each. ``model``
assembles ``material``, ``contact`` and ``elements`` for ``linear``; ``wall`` reads off the result.
"""
