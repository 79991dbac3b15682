"""Evaluating a batch design by design: from a cache, on several cores, and despite failures."""
