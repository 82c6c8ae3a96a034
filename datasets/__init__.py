"""earthbench.datasets"""
