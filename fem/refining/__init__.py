"""The three numerical methods: refine until the bounds show that the answer is good enough.

Start with ``bracket``, which climbs a ``ladder`` of ever finer meshes until the two bounds are
close. ``bound_methods`` and ``model_method`` turn that into results. Where no bound holds, the
model's ``request`` goes to ``at_rest`` or ``two_meshes``; ``profile_error`` gives each its band.
"""
