"""From a case to a ``mesh`` of six-node triangles.

Start with ``geometry``, the block of ground. ``graded`` has ``gmsh_server`` fill it, ``sizing``
says how large elements should be for a given mechanism, and ``remesh`` makes them so.
"""
