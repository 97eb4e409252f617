"""What computes: formulas, mechanics, optimizers, root finders and reliability methods."""
