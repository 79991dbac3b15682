#!/bin/bash
# A sweep as eight jobs, each of which starts when a node has room. See docs/slurm.md.
#   sbatch examples/array.sbatch experiment=pisa_dtlz
#   moo merge results/parts/* --out results/pisa_dtlz
#SBATCH --array=1-8 --cpus-per-task=8 --mem-per-cpu=2G --time=4:00:00
#SBATCH --requeue --open-mode=append

moo run backend=slurm part=$SLURM_ARRAY_TASK_ID/8 out=results/parts/$SLURM_ARRAY_TASK_ID "$@"
status=$?
if [ $status -eq 75 ]; then # SLURM_JOB_ID could name the whole array
  scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi
exit $status
