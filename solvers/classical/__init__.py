"""The two states that a smooth wall leaves undisturbed: ``at_rest``, and ``rankine``'s limit.

Start with ``at_rest``, the shortest whole method. ``strength_criteria`` has Rankine's state under
other criteria than Mohr and Coulomb's.
"""
