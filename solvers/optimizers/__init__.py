"""Optimizers. Each runs on any `Problem`."""
