"""Systems of equations, typed in any order."""
