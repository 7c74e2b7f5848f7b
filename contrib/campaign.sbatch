#!/usr/bin/env bash
# One shard of a lemmafuzz campaign for each task of a Slurm job array.
#
#   sbatch --array=0-15 contrib/campaign.sbatch OUT CALCULUS [FLAG...]
#   lemmafuzz merge OUT/shard-*
#
# The array is any range, such as 1-16 or 0-30:2. Its first task takes shard 0. To run only some
# shards again, give their numbers as the array, and set LEMMAFUZZ_SHARDS to the number in the plan.
#
# OUT must be on a file system that every node sees and that supports locks. A requeued task resumes
# its shard. LEMMAFUZZ names the binary, if it is not on the PATH.
#
#SBATCH --job-name=lemmafuzz
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

refuse() {
  echo "campaign.sbatch: $1" >&2
  exit 2
}
if [ $# -lt 2 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
  refuse "usage: sbatch --array=FIRST-LAST campaign.sbatch OUT CALCULUS [FLAG...]"
fi
out=$1
shift

task=$SLURM_ARRAY_TASK_ID
shards=${LEMMAFUZZ_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
first=${SLURM_ARRAY_TASK_MIN:-0}
last=${SLURM_ARRAY_TASK_MAX:-$((first + shards - 1))}
step=${SLURM_ARRAY_TASK_STEP:-1}
if [ -n "${LEMMAFUZZ_SHARDS:-}" ]; then
  [ "${SLURM_ARRAY_TASK_MAX:-$task}" -lt "$shards" ] ||
    refuse "with LEMMAFUZZ_SHARDS=$shards the tasks are shard numbers, from 0 to $((shards - 1))"
  shard=$task
else
  # A task cannot see the list that it is part of, so it can tell its place only in a range.
  ((last - first == (shards - 1) * step && (task - first) % step == 0)) ||
    refuse "the array is not a range; give one, or set LEMMAFUZZ_SHARDS to run only some shards"
  shard=$(((task - first) / step))
fi

# With exec, Slurm's SIGTERM reaches the campaign, which then writes a last checkpoint.
exec "${LEMMAFUZZ:-lemmafuzz}" campaign "$@" \
  --shard "$shard/$shards" \
  --out "$out/shard-$shard" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}"
