#!/usr/bin/env bash
# Checks our own C++: its format, clang-tidy, and both compilers' warnings as errors.
set -euo pipefail

own() { find src -name "$1" ! -name 'RcppExports.*' ! -path 'src/units/*' | sort; }
include_of() { Rscript -e "cat(system.file('include', package = '$1'))"; }

flags=(
  -std=c++17 -Isrc -DNDEBUG -Wall -Wextra -Wpedantic -Wshadow -Werror
  -isystem "$(Rscript -e 'cat(R.home("include"))')"
  -isystem "$(include_of Rcpp)" -isystem "$(include_of RcppEigen)"
)

own '*.cpp' | cat - <(own '*.h') | xargs clang-format --dry-run --Werror
own '*.cpp' | xargs -P 2 -n 1 g++ -fsyntax-only "${flags[@]}"

# clang-tidy spends its time in Eigen's templates, so it reads our files as one. Their private names
# must therefore differ.
together=$(mktemp --suffix=.cpp)
trap 'rm -f "$together"' EXIT
own '*.cpp' | xargs bash tools/unite.sh >"$together"
printf '%s\n' "$together" src/base/kernels*.cpp |
  xargs -P 2 -I{} clang-tidy --quiet --config-file=.clang-tidy {} -- "${flags[@]}" -Wno-shadow 2>&1 |
  { grep -v 'warnings\? generated' || true; }
echo "C++: format, warnings and clang-tidy are clean"
