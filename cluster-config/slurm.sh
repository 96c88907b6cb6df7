#!/usr/bin/env bash
#SBATCH --job-name=netres
#SBATCH --nodes=4
#SBATCH --exclusive
#SBATCH --time=08:00:00
#SBATCH --no-kill
#SBATCH --requeue
#
# Runs one netres command on all the machines of an allocation:
#   sbatch cluster-config/slurm.sh interdict NET --closures 4 --method enumerate --out worst4
# The same command goes on from its journal if the job is requeued or submitted again.
# netres must be on the PATH, and the working directory visible from every machine.
set -euo pipefail

head="$(hostname):${NETRES_PORT:-7700}"
certs=$(mktemp -d "$PWD/netres-certs.XXXXXX")
pids=()
trap 'kill "${pids[@]}" 2>/dev/null || true; wait; rm -rf "$certs"' EXIT
netres cluster certs --out "$certs" >/dev/null 2>&1
common=(--tls "$certs/node.pem")

# The head only keeps the roster. Its machine gets a worker like every other.
netres node --listen "$head" --threads 0 "${common[@]}" &
pids+=($!)
srun --ntasks-per-node=1 --cpus-per-task="${SLURM_CPUS_ON_NODE:-1}" --no-kill --kill-on-bad-exit=0 netres node --join "$head" --wait 120 "${common[@]}" &
pids+=($!)

netres "$@" --cluster "$head" --wait 120 "${common[@]}"
