"""The formula editor, which optimization, equation and reliability models share."""
