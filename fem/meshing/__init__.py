"""From a case to a mesh of six-node triangles.

Start with ``geometry``, the block of ground. ``graded`` has gmsh fill it, ``sizing`` says how large
elements should be for a given mechanism, ``remesh`` makes them so, and ``fan`` opens a corner.
"""
