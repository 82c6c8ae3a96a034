"""The algebra under the model and the bounds.

``cholesky`` solves sparse systems, by elimination over the ``fronts`` of their pattern. ``cones``
is the interior-point method.
"""
