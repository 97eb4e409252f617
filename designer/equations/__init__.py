"""The editor and the picture of a system of equations."""
