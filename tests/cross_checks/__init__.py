"""What must hold on any wall, for the tests and the benchmarks.

``rules`` sets the methods against each other on ``random_walls``, ``relations`` sets the model
against itself, and ``boxes`` checks the rule for when a box bears on the load. ``verdicts`` works
out again which method is the better, on the made-up ``studies``.
"""
