"""The algebra under the model and the bounds.

``cholesky`` solves sparse systems, by ``elimination`` over the ``fronts`` of their pattern, in
``quads`` of four numbers. ``cones`` has the point-by-point steps of an interior-point method.
"""
