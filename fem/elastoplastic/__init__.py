"""The displacement model: move the wall until its resistance stops changing.

Start with ``loading``, which chooses the steps; ``steps`` (with ``interior`` and ``cones``) or
``relaxation`` balances each. ``model`` assembles ``material``, ``contact`` and ``elements`` for
``linear``, and ``averaging`` regularises it. ``adaptation`` fits the mesh, and ``outcome``,
``wall`` and ``slip`` read off the result.
"""
