"""Giving a run of a sweep its cache, and the processes that evaluate its designs."""
