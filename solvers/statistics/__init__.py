"""Statistics for comparing solvers. Every function takes costs: less is better, and a failure is infinite."""
