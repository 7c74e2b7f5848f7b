#!/usr/bin/env bash
# One shard of a lemmafuzz campaign for each task of a Slurm job array.
#
#   sbatch --array=0-15 contrib/campaign.sbatch OUT CALCULUS [FLAG...]
#   lemmafuzz merge OUT/shard-*
#
# OUT must be on a file system that every node sees and that supports locks. A requeued task resumes
# its shard. To run only some shards again, set LEMMAFUZZ_SHARDS to the number of shards in the plan.
# LEMMAFUZZ names the binary, if it is not on the PATH.
#
#SBATCH --job-name=lemmafuzz
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if [ $# -lt 2 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
  echo "usage: sbatch --array=0-LAST campaign.sbatch OUT CALCULUS [FLAG...]" >&2
  exit 2
fi
out=$1
shift

# With exec, Slurm's SIGTERM reaches the campaign, which then writes a last checkpoint.
exec "${LEMMAFUZZ:-lemmafuzz}" campaign "$@" \
  --shard "$SLURM_ARRAY_TASK_ID/${LEMMAFUZZ_SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
  --out "$out/shard-$SLURM_ARRAY_TASK_ID" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}"
