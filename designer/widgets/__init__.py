"""Widgets that every editor shares, and the theme that colours them."""
