#!/usr/bin/env bash
# Builds netres, starts a cluster of processes on loopback, runs one command on it, and stops them.
set -euo pipefail

usage() {
  cat <<'TEXT'
Usage: ./run-cluster.sh [--nodes N] [COMMAND ARGUMENTS...]

Runs a netres command on N local nodes (default 2) that share this machine's cores.
Without a command it runs a short study of Iowa, offline, and prints the path of its report.
Set NETRES to the path of a built netres to skip the build.

Example: ./run-cluster.sh --nodes 3 interdict nguyen-dupuis --closures 2
TEXT
}

fail() {
  echo "error: $2" >&2
  exit "$1"
}

nodes=2
case "${1:-}" in
  -h | --help) usage; exit 0 ;;
  --nodes) nodes=${2:-}; shift; shift || true ;;
  --nodes=*) nodes=${1#*=}; shift ;;
esac
[[ $nodes =~ ^[1-9][0-9]?$ ]] || fail 2 "--nodes must be a whole number from 1 to 99, not '$nodes'"
report=
if [ $# -eq 0 ]; then
  set -- study iowa-expansion --quick --out netres-results/iowa-quick
  report=$PWD/netres-results/iowa-quick/report.html
fi

logs=$(mktemp -d)
node_pids=()
job_pid=

# The job stops first, so that it closes its journal while the nodes are still there.
stop_all() {
  trap '' INT TERM HUP
  if [ -n "$job_pid" ]; then
    kill "$job_pid" 2>/dev/null || true
    wait "$job_pid" || true
  fi
  for ((i = ${#node_pids[@]} - 1; i >= 0; i--)); do
    kill -KILL "${node_pids[i]}" 2>/dev/null || true
    wait "${node_pids[i]}" 2>/dev/null || true
  done
  rm -rf "$logs"
}
trap stop_all EXIT
trap 'exit 130' INT TERM HUP

if [ -n "${NETRES:-}" ]; then
  netres=("$NETRES")
else
  command -v dotnet >/dev/null || fail 2 "this needs the .NET 10 SDK, and no dotnet is on the PATH"
  root=$(cd "$(dirname "$0")" && pwd)
  echo "building netres" >&2
  dotnet build "$root/src/NetResilience.Cli" -c Release --disable-build-servers >"$logs/build" 2>&1 ||
    { cat "$logs/build" >&2; fail 2 "the build failed"; }
  netres=(dotnet "$root/artifacts/bin/NetResilience.Cli/release/netres.dll")
fi

# A command that has no use for a cluster, or that only asks for help, runs without one.
help=$("${netres[@]}" "$@" --help 2>/dev/null || true)
if [[ " $* " == *" --help "* || $help != *"  --cluster <"* ]]; then
  "${netres[@]}" "$@"
  exit
fi

cores=$(getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)
threads=$((cores > nodes ? cores / nodes : 1))

start_node() {
  local log="$logs/${#node_pids[@]}"
  : >"$log"
  "${netres[@]}" node --listen 127.0.0.1:0 --threads "$threads" "$@" >>"$log" 2>&1 </dev/null &
  node_pids+=($!)
}

# Sets $address to where node number $1 listens, once it is ready.
await_node() {
  for ((tries = 0; tries < 1200; tries++)); do
    address=$(awk '$1 == "ready" { print $2; exit }' "$logs/$1")
    [ -z "$address" ] || return 0
    kill -0 "${node_pids[$1]}" 2>/dev/null || break
    sleep 0.1
  done
  cat "$logs/$1" >&2
  fail 3 "a node did not start"
}

start_node
await_node 0
head=$address
for ((n = 1; n < nodes; n++)); do start_node --join "$head"; done
for ((n = 1; n < nodes; n++)); do await_node "$n"; done
echo "the cluster is up at $head (nodes: $nodes, threads each: $threads)" >&2

# In the background, because bash runs no trap while a command is in the foreground.
"${netres[@]}" "$@" --cluster "$head" &
job_pid=$!
status=0
wait "$job_pid" || status=$?
job_pid=
if [ "$status" -eq 0 ] && [ -n "$report" ]; then
  echo "The report is in $report"
fi
exit "$status"
