#!/usr/bin/env bash
# Runs a batch on two nodes: sbatch examples/batch.slurm sweep.yaml results
# Submit it again until all runs pass; each time it carries on where it stopped.
#SBATCH --job-name=starflame
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=32
#SBATCH --hint=nomultithread
#SBATCH --mem-per-cpu=2G
#SBATCH --time=12:00:00
# Five minutes before the limit, the batch alone is told to stop.
#SBATCH --signal=B:TERM@300
set -euo pipefail

# srun may kill a run that is told to stop, so checkpoints are frequent. exec lets the signal reach
# the batch, and --exact gives each run only the cores that it asks for.
exec starflame batch "$1" -o "$2" --cores "$SLURM_NTASKS" \
    --set 'output.checkpoint-wall=10 min' \
    --launcher 'srun --exact --ntasks={ranks} --cpus-per-task={workers}'
