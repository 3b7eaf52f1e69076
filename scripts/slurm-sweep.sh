#!/usr/bin/env bash
# One shard of a sweep per array task. Submit it with an array that counts from 0:
#
#   sbatch --wait --array=0-2 scripts/slurm-sweep.sh EXPERIMENT DIR
#   poolbench merge DIR/shard-* --out DIR/merged
#
# Submitting again resumes. To redo one task, keep the count: SHARDS=3 sbatch --array=1 ...
# POOLBENCH names the binary if it is not on PATH. For timings, add --exclusive and a --constraint for one CPU type.
#SBATCH --job-name=poolbench
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --requeue
set -euo pipefail

if [[ $# -lt 2 || -z ${SLURM_ARRAY_TASK_ID:-} ]]; then
    echo "usage: sbatch --array=0-LAST scripts/slurm-sweep.sh EXPERIMENT DIR [SWEEP OPTIONS]" >&2
    exit 2
fi
shards=${SHARDS:-$((SLURM_ARRAY_TASK_MAX + 1))}
exec "${POOLBENCH:-poolbench}" sweep "$1" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$2/shard-$SLURM_ARRAY_TASK_ID" "${@:3}"
