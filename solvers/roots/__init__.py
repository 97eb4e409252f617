"""Roots of equation systems: Newton's method, and interval methods that prove what they find."""
