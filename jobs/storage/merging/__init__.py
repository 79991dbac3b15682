"""Merging small shards into large ones, following a folder meanwhile, and joining folders."""
