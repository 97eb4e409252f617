"""The Results tab: a run as it happens, a finished run, and runs side by side."""
