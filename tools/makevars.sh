#!/usr/bin/env bash
# Writes Makevars and the units that it compiles, into src or the folder given. Most of a file's
# compile time goes to Eigen and Rcpp, which a unit reads once for a whole folder.
set -euo pipefail
out=$(realpath "${1:-$(dirname "$0")/../src}")
cd "$(dirname "$0")/../src"
export LC_ALL=C

continued() { sed -e 's/^/  /' -e '$!s/$/ \\/'; }
sources_of() { if [ "$1" = bindings ]; then ls bindings*.cpp; else ls "$1"/*.cpp; fi | grep -v /kernels; }
units=$(ls -d bindings.cpp */ | sed 's/[./].*//' | grep -vx units)

rm -f "$out"/units/*.cpp
mkdir -p "$out/units"
for unit in $units; do
  { echo '// Written by `make docs`.'; sources_of "$unit" | sed 's|.*|#include "../&"|'; } >"$out/units/$unit.cpp"
done

{
  cat <<END
# Written by \`make docs\`. Windows reads this file too.
CXX_STD = CXX17
# As a system header, an older Eigen does not bury our own warnings under thousands of its own.
PKG_CPPFLAGS = -I. \$(CLINK_CPPFLAGS:-I%=-isystem%) -DEIGEN_DONT_PARALLELIZE -DRCPP_NO_MODULES
PKG_CXXFLAGS = -pthread
PKG_LIBS = -pthread
# Eigen's debugging symbols double the time to install, and take 85 MB. It follows R's own flags.
# To debug, set it to -g in ~/.R/Makevars.
CAUSALIT_SYMBOLS = -g0
COMPILE_UNIT = \$(CXX) \$(ALL_CPPFLAGS) \$(ALL_CXXFLAGS) \$(CAUSALIT_SYMBOLS) -c

OBJECTS = \\
$({ printf 'units/%s.o\n' $units; ls base/kernels*.cpp RcppExports.cpp | sed 's/cpp$/o/'; } | continued)

HEADERS = \\
$(ls ./*.h ./*/*.h | cut -c3- | continued)

all: \$(SHLIB)

\$(OBJECTS): \$(HEADERS)
END
  rule() { printf '\n%s.o: %s.cpp%s\n\t$(COMPILE_UNIT) %s.cpp -o $@\n' "$1" "$1" "${2:-}" "$1"; }
  rule RcppExports
  for unit in $units; do rule "units/$unit" "$(printf ' \\\n%s' "$(sources_of "$unit" | continued)")"; done
} >"$out/Makevars"
