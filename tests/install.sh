#!/usr/bin/env bash
# Installs what this checkout packs, outside the checkout, and uses it as a newcomer would.
#
# Usage: tests/install.sh [STEP...]     (default: all, in this order)
#   pack        packs the working tree, and installs the tool
#   tool        runs that tool: a study, a cluster, and precompiled against jitted digits
#   library     builds and runs docs/library.md's examples on those packages
#   clone-pack  packs and installs the last commit, from a clone of a local git URL
#   clone-tool  runs that tool: a study, and a cluster
# NETRES_INSTALL names a folder to work in and keep; the tool is then in its packed/bin.
set -euo pipefail
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
work=${NETRES_INSTALL:-$scratch}
nodes=()

stop_nodes() {
  for node in ${nodes[@]+"${nodes[@]}"}; do
    kill -KILL "$node" 2>/dev/null || true
    wait "$node" 2>/dev/null || true
  done
  nodes=()
}
trap 'stop_nodes; rm -rf "$scratch"' EXIT

fail() {
  echo "error: $*" >&2
  exit 1
}

# Shows a command's output only if it fails.
quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2; fail "$* failed"; }; }

# A result.json less "run", its last field: the part that equal runs share.
digits() { sed '/^  "run": {/,$d' "$1/result.json"; }

same_digits() { [ -n "$(digits "$1")" ] && [ "$(digits "$1")" = "$(digits "$2")" ] || fail "$2 differs from $1"; }

# Packs the tree $1 into $2/feed, and installs the tool from there alone into $2/bin.
install() {
  rm -rf "$2"
  (cd "$1" && quietly dotnet pack -o "$2/feed" --artifacts-path "$scratch/artifacts")
  rm -rf "$scratch/artifacts"
  (cd "$2" && quietly dotnet tool install netres --source "$2/feed" --tool-path "$2/bin")
}

# Starts a node of $netres, and sets $address once it is ready.
start_node() {
  local log=node-${#nodes[@]}.log
  : >"$log"
  "$netres" node --listen 127.0.0.1:0 "$@" >>"$log" 2>&1 </dev/null &
  nodes+=($!)
  for ((tries = 0; tries < 1800; tries++)); do
    address=$(awk '$1 == "ready" { print $2; exit }' "$log")
    [ -z "$address" ] || return 0
    kill -0 $! 2>/dev/null || break
    sleep 0.1
  done
  fail "a node did not start: $(cat "$log")"
}

# The study needs OR-Tools' native library, and its journal SQLite's. The head solves nothing, so the worker must.
use() {
  netres=$1/bin/netres
  cd "$(mktemp -d "$scratch/empty-XXXX")"
  quietly "$netres" study iowa-expansion --quick --out here
  [ -s here/report.html ] || fail "the study wrote no report"
  start_node --threads 0
  local head=$address
  start_node --join "$head"
  quietly "$netres" study iowa-expansion --quick --cluster "$head" --out spread
  stop_nodes
  same_digits here spread
}

step_pack() { install "$root" "$work/packed"; }

step_tool() {
  use "$work/packed"
  for job in "assign iowa" "robustness grid-4 --power 1.5,4"; do
    quietly "$netres" $job --out precompiled --overwrite
    for setting in DOTNET_ReadyToRun=0 DOTNET_EnableAVX2=0 DOTNET_EnableHWIntrinsic=0; do
      quietly env "$setting" "$netres" $job --out "$setting" --overwrite
      same_digits precompiled "$setting"
    done
  done
}

# The block of docs/library.md that is number $2 among those in language $1.
block() {
  awk -v start='```'"$1" -v wanted="$2" '$0 == "```" { inside = 0 } inside; $0 == start { inside = ++seen == wanted }' "$root/docs/library.md"
}

step_library() {
  local cache
  cache=$(dotnet nuget locals global-packages --list | sed 's/^[^ ]* //')
  cd "$(mktemp -d "$scratch/project-XXXX")"
  quietly dotnet new console --name Roads --output . --no-restore
  cp -r "$root/examples" .
  for package in "$work"/packed/feed/NetResilience.*.nupkg; do
    [[ $(basename "$package") =~ ^([A-Za-z.]+)\.([0-9].*)\.nupkg$ ]]
    quietly dotnet add package "${BASH_REMATCH[1]}" --version "${BASH_REMATCH[2]}" --no-restore
  done

  for example in 1 2; do
    block csharp $example >Program.cs
    # Dependencies come from the cache that packing filled, and these packages stay out of it.
    quietly dotnet build --use-current-runtime --output out --source "$work/packed/feed" --source "$cache" \
      -p:RestorePackagesPath="$PWD/packages" -p:RestoreAdditionalProjectFallbackFolders="$cache"
    [ "$(out/Roads)" = "$(block text $example)" ] || fail "example $example does not print what docs/library.md says"
  done
  for package in packages/netresilience.*/*/; do
    quietly ls "$package"lib/*/*.xml "$package"PACKAGE.md "$package"LICENSE
  done
}

step_clone_pack() {
  quietly git clone "file://$root" "$scratch/clone"
  install "$scratch/clone" "$work/cloned"
}

step_clone_tool() { use "$work/cloned"; }

[ $# -gt 0 ] || set -- pack tool library clone-pack clone-tool
for step in "$@"; do
  declare -F "step_${step/-/_}" >/dev/null || fail "no step is named '$step'; the top of this script lists them"
  SECONDS=0
  "step_${step/-/_}"
  echo "install: $step passed in $SECONDS s"
done
