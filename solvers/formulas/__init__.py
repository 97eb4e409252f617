"""The formula language: parsed into one graph, differentiated, and compiled to native code."""
