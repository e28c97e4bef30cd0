#!/usr/bin/env bash
# Runs the tests on a build with g++'s sanitizers, on Linux:
#   address   AddressSanitizer and UBSan, with Eigen's and the standard library's own assertions
#   thread    ThreadSanitizer
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

case "$1" in
  address)
    flags="-fsanitize=address,undefined -fno-sanitize-recover=all -UNDEBUG -D_GLIBCXX_ASSERTIONS"
    runtime=libasan.so
    ;;
  thread)
    flags="-fsanitize=thread"
    runtime=libtsan.so
    ;;
esac
printf 'CXX17 = g++ %s\nCXX17FLAGS = -O1 %s\nCAUSALIT_SYMBOLS = -g1\n' "$flags" "$flags" >"$work/Makevars"

mkdir "$work/causalit" "$work/library"
cp -r DESCRIPTION NAMESPACE R data src inst "$work/causalit"
R_MAKEVARS_USER="$work/Makevars" MAKEFLAGS=-j2 \
  R CMD INSTALL --preclean --no-test-load --no-byte-compile -l "$work/library" "$work/causalit" \
  >"$work/install.log" 2>&1 || { cat "$work/install.log"; exit 1; }

# R is not built with the sanitizer, so its runtime must be loaded first. R never frees some of its
# own memory, which would bury any leak of ours.
export ASAN_OPTIONS=detect_leaks=0
# A report's figures start the font libraries' own threads, whose locks the sanitizer cannot see.
printf 'race:%s\n' libfontconfig libglib libpango >"$work/suppressions"
export TSAN_OPTIONS="halt_on_error=1 die_after_fork=0 suppressions=$work/suppressions"
R_LIBS="$work/library" \
  LD_PRELOAD="$(g++ -print-file-name=$runtime) $(g++ -print-file-name=libstdc++.so)" \
  Rscript tools/test.R "${@:2}"
