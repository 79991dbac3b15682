"""What passes between a run and its driver while the run is under way."""
