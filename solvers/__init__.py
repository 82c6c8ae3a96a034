"""earthbench.solvers"""
