"""earthbench.cli"""
