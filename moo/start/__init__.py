"""Known designs to begin a run from: reading them in memory, and checking them."""
