"""Pressure vessels: a cylinder with two equal heads, by the thickness rules of ASME VIII-1."""
