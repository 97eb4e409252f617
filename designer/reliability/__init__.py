"""The reliability editor and picture, and the widgets that make a truss or a vessel random."""
