"""Closed forms for a wall on its way from rest to the limit state.

Start with ``mobilised``; ``hyperbolic`` is for passive thrust. ``end_states`` gives both the states
between which they run.
"""
