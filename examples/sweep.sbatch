#!/bin/bash
# A sweep on several nodes, which goes on from job to job until it is done. See docs/slurm.md.
#   sbatch examples/sweep.sbatch experiment=pisa_dtlz
#SBATCH --nodes=2 --ntasks-per-node=1 --cpus-per-task=8 --mem-per-cpu=2G --time=4:00:00
#SBATCH --requeue --no-kill --open-mode=append

moo run backend=slurm "$@"
status=$?
if [ $status -eq 75 ]; then # the time is nearly up, and all progress is saved
  scontrol requeue "$SLURM_JOB_ID"
fi
exit $status
