"""earthbench.validation"""
