#!/usr/bin/env bash
# Fails if a folder of the core includes R or a folder above it, or if Makevars is out of date.
set -euo pipefail
cd "$(dirname "$0")/../src"

layers=(base regression study learners followup estimators tree ensemble)
allowed=
status=0
for layer in "${layers[@]}"; do
  allowed+="${allowed:+|}$layer"
  [ -d "$layer" ] || continue
  if grep -rnE --include='*.h' --include='*.cpp' '^\s*#\s*include\s*("|<(R[a-zA-Z]*\.h|R_ext|[a-z]+/))' "$layer" |
    grep -vE "include (\"($allowed)/[a-z0-9_]+\.h\"|<sys/)"; then
    echo "src/$layer may include only: ${allowed//|/, }"
    status=1
  fi
done
for folder in */; do
  [[ "${folder%/}" =~ ^($allowed|units)$ ]] || { echo "src/$folder is not among the layers"; status=1; }
done
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
bash ../tools/makevars.sh "$fresh"
diff Makevars "$fresh/Makevars" && diff -x '*.o' units "$fresh/units" ||
  { echo "src/Makevars is stale: run make docs"; status=1; }
exit "$status"
