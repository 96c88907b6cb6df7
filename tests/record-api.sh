#!/usr/bin/env bash
# Adds each library's new public members to its PublicAPI.Unshipped.txt. It removes nothing.
#
# Usage: tests/record-api.sh [PROJECT]     (default: every library)
set -euo pipefail
cd "$(dirname "$0")/.."
export DOTNET_CLI_UI_LANGUAGE=en LC_ALL=C

log=$(dotnet build "${1:-src/NetResilience.Cli}" -p:TreatWarningsAsErrors=false)
sed -nE "s/.*RS0016: Symbol '(.*)' is not part of the declared public API.*\[(.*)\/[^/]*\.csproj\]$/\2\t\1/p" <<<"$log" |
  sort -u |
  while IFS=$'\t' read -r project member; do
    echo "$member" >>"$project/PublicAPI.Unshipped.txt"
  done
for file in src/*/PublicAPI.Unshipped.txt; do
  sort -u -o "$file" "$file"
done
