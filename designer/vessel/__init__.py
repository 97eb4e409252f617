"""The vessel editor, and the picture of its runs."""
