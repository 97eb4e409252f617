"""Trusses: the model, its analysis, and its sections, materials and templates."""
