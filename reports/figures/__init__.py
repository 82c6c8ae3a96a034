"""Figures, drawn from results and tables."""
