"""The page on which solvers are compared."""
