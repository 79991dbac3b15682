"""Calling a problem's compiled functions from a kernel, with no Python in between."""
