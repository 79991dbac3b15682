"""Telling when a run has stopped gaining. docs/stopping.md has the rule."""
