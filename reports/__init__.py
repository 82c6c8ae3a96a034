"""earthbench.reports"""
