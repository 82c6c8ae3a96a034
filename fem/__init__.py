"""earthbench.fem"""
