"""What several theories share.

``diagram`` turns a pressure diagram into a result: start there. ``geostatic`` gives the vertical
stress, and ``layered`` applies a law to it layer by layer. ``surface`` gives the lie of the ground,
``turning`` makes an earthquake static, ``stages`` moves the wall, ``preconditions`` checks angles,
and ``search`` minimises. ``plane_wedge`` gives the force on a wedge in any ground, and ``reach``
says which parts of that ground bear on the load.
"""
