"""The window around the editors: the study, its files, its runs and its menus."""
