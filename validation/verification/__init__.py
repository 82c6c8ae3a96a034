"""Whether each solver solves its own equations.

Start with ``solver_checks``, a list that sets each ``check`` beside a known answer: from
``published_values``, ``model_problems`` and ``opengeosys``. ``theory_checks`` holds any method to
the ``identities`` on ``seeded_walls``, and bounds its ``support_factor``. ``exact_solution`` and
``variations`` set the theories beside the exact thrust, and ``reference_wall`` beside the model's.
"""
