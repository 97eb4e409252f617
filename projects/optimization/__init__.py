"""Free-form design problems, typed as formulas."""
