"""The source papers, recomputed: their printed numbers, their figures and their claims.

Start with ``records``, the form of an audit. ``arching`` judges the diagrams of the arching
theories, and each other module is one paper.
"""
