"""The displacement model: move the wall until its resistance stops changing.

Start with ``loading``, which chooses the steps; ``steps`` or ``relaxation`` balances each.
``model`` assembles ``material``, ``interface`` and ``elements``, and ``shear_bands`` regularises
it. ``adaptation`` fits the mesh, and ``results`` reads off the wall's forces.
"""
