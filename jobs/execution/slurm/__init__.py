"""`backend=slurm`: a Ray of the sweep's own, on the nodes of the Slurm job that it runs in."""
