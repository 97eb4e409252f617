"""The drawing board for trusses, and the picture of a truss run."""
