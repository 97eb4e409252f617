"""Comparing solvers: a plan of runs, the workers that make them, and their statistics."""
