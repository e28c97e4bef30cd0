#!/usr/bin/env bash
# Names a stage in one line and runs its command, whose output is shown only if it fails:
#
#   bash tools/stage.sh "Compiling" R CMD INSTALL .
set -uo pipefail

log=$(mktemp)
trap 'rm -f "$log"' EXIT
printf '%s ... ' "$1"
if "${@:2}" >"$log" 2>&1; then
  echo "done ($SECONDS s)"
else
  status=$?
  echo failed
  cat "$log"
  exit "$status"
fi
