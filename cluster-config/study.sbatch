#!/usr/bin/env bash
# Starts a node for each task, and runs a study on them. The arguments are those of "settle study":
#
#   sbatch --ntasks 16 cluster-config/study.sbatch mine.yaml --out mine
#
# settle must be on PATH, and the folder that you submit from on all hosts.
# If the time runs out, submit it again: the study goes on where it was.
#SBATCH --job-name=settle
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=1
#SBATCH --time=1:00:00
#SBATCH --no-kill
# shellcheck disable=SC2016 # what stands in single quotes is for the tasks to expand
set -euo pipefail

settle study "$@" --check

lab=$(mktemp -d "$PWD/.settle-cluster.XXXXXX")
trap 'rm -rf "$lab"; scancel --signal=TERM "$SLURM_JOB_ID"; wait' EXIT
# A node takes four ports, and other jobs may have nodes on the same host.
export lab port=$((20000 + SLURM_JOB_ID % 23 * 512)) threads=${SLURM_CPUS_PER_TASK:-1}

addresses=$(srun --cpus-per-task "$threads" bash -c 'echo "$(hostname):$((port + 4 * SLURM_LOCALID))"')
mapfile -t hosts <<<"$addresses"
settle cluster init --no-store --out "$lab" "${hosts[@]}" >/dev/null
for file in "$lab"/*/node.yaml; do
	echo "threads: $threads" >>"$file"
	if [ -n "${SLURM_MEM_PER_CPU:-}" ]; then
		echo "limits: {memory: $((SLURM_MEM_PER_CPU * threads * 2 / 3))MiB}" >>"$file"
	fi
done

# The study outlives a node, so one that ends must not end the others.
srun --cpus-per-task "$threads" --kill-on-bad-exit=0 --wait=0 --no-kill \
	bash -c 'exec settle node --config "$lab/$(hostname)-$((port + 4 * SLURM_LOCALID))/node.yaml"' &

client=$lab/client/client.yaml
for _ in {1..60}; do
	ready=$(settle status --cluster "$client" 2>/dev/null | grep -cw ready || true)
	[ "$ready" = "${#hosts[@]}" ] && break
	sleep 1
done
echo "$ready of ${#hosts[@]} nodes are ready"
settle study "$@" --cluster "$client"
