name: slurm
margin: null              # seconds before the time limit at which to stop and save; null is 120
checkpoint_seconds: 600   # the time between a long run's checkpoints
