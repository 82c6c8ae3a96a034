"""The source papers, recomputed: their printed numbers, their figures and their claims.

Start with ``records``, the form of an audit. Each other module is one paper.
"""
