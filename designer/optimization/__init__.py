"""The editor of free-form design problems, and the picture of their runs."""
