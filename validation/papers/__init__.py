"""The source papers, recomputed: their printed numbers, their figures and their claims."""
