"""Where batches of runs are done: in this process, or on Ray."""
