"""What several theories share.

``diagram`` draws a pressure diagram layer by layer and turns it into a result: start there.
``geostatic`` gives the vertical stress, and ``surface`` the lie of the ground. ``earthquake`` makes
a seismic load static, ``movement`` moves the wall, and ``preconditions`` checks angles.
``plane_wedge`` gives the force on a wedge in any ground, and ``reach`` says which parts of that
ground bear on the load. ``critical_angle`` searches among wedges, and ``k0`` is the state at rest.
"""
