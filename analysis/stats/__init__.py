"""Summaries, significance tests, ranks, and the flags that qualify them."""
