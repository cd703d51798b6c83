#!/usr/bin/env bash
# Solves a batch as a Slurm job array. The arguments are those of "braid batch":
#
#   sbatch --array=0-15 --cpus-per-task=8 scripts/braid.sbatch instances/ --out results/
#
# Submit it again to finish whatever a time limit or a failed node left undone.
# Set BRAID if the command is not on PATH.
#SBATCH --job-name=braid
#SBATCH --array=0-3
#SBATCH --output=braid-%A-%a.jsonl
#SBATCH --error=braid-%A-%a.log
set -euo pipefail
exec "${BRAID:-braid}" batch --shard auto --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
