#!/usr/bin/env bash
# Solves a batch as a Slurm job array. The arguments are those of "braid batch":
#
#   sbatch --array=0-15 --cpus-per-task=8 scripts/braid.sbatch instances/ --out results/
#
# Submit it again, whole or as --array=2,7, to finish whatever a time limit or a
# failed node left undone. Set BRAID if the command is not on PATH, and
# BRAID_COMMAND=scenarios to pass the arguments to "braid scenarios" instead.
#SBATCH --job-name=braid
#SBATCH --array=0-3
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --output=braid-%A-%a.jsonl
#SBATCH --error=braid-%A-%a.log
set -euo pipefail

# SLURM_CPUS_PER_TASK is only what was asked for, and unset if nothing was.
# SLURM_CPUS_ON_NODE is what the job got: under --exclusive, the whole node.
cpus=${SLURM_CPUS_ON_NODE:-${SLURM_CPUS_PER_TASK:-1}}
flags=(--shard auto --threads "$cpus")

# Not every cluster holds a job to its memory by a cgroup, where Braid would see it.
mebibytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cpus))}
[ "$mebibytes" = 0 ] || flags+=(--max-memory "${mebibytes}MiB")

exec "${BRAID:-braid}" "${BRAID_COMMAND:-batch}" "${flags[@]}" "$@"
