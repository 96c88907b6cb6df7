#!/usr/bin/env bash
# Keeps two overloaded nodes busy on a large network, and checks that the model reached each of them
# once, that both solved it, and that neither was ever taken for dead.
# Usage: tests/soak.sh NETRES NETWORK [SECONDS]
set -euo pipefail
netres=${1:?the path of a built netres} network=${2:?a network, such as Berlin-Center} seconds=${3:-300}
threads=$(getconf _NPROCESSORS_ONLN)
work=$(mktemp -d)
pids=()
trap 'kill "${pids[@]}" 2>/dev/null; wait; rm -rf "$work"' EXIT

# Sets $address.
start_node() {
  local log="$work/node${#pids[@]}"
  "$netres" node --listen 127.0.0.1:0 --threads "$threads" "$@" >"$log" 2>&1 &
  pids+=($!)
  until address=$(awk '$1 == "ready" { print $2; exit }' "$log" 2>/dev/null) && [ -n "$address" ]; do
    kill -0 "$!" || { cat "$log"; exit 1; }
    sleep 0.2
  done
}

start_node
head=$address
start_node --join "$head"
"$netres" interdict "$network" --closures 2 --method enumerate --time-limit "$seconds" --cluster "$head" --out "$work/out" 2>"$work/job"
"$netres" cluster show --cluster "$head" | tee "$work/show"
"$netres" cluster tail --once --cluster "$head" | tee "$work/events"

served=$(awk 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i } $at["status"] == "up" && $at["tasks_done"] > 0 && $at["models_received"] == 1' "$work/show" | wc -l)
if [ "$served" -ne 2 ] || grep -E 'node-(unreachable|down|removed)|stopped answering' "$work/events" "$work/job"; then
  echo "soak failed"
  exit 1
fi
echo "soak passed"
