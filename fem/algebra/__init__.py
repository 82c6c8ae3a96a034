"""The algebra under the model and the bounds.

``cholesky`` factorises sparse matrices over the ``fronts`` of their pattern, and ``cones`` has the
point-by-point steps of an interior-point method.
"""
