"""Truss mechanics and truss optimization."""
