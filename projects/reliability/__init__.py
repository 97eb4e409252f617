"""The reliability kind, and the reliability of trusses, vessels and optimization models."""
