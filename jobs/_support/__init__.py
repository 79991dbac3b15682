"""Helpers for files, processes and the terminal that every stage uses."""
