"""The cache of evaluations: what the driver remembers, and how runs reach it."""
