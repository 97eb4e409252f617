"""Failure probabilities: distributions, design points, sampling, and design for a target β."""
