#!/usr/bin/env bash
# Prints src/Makevars. Portable make has no wildcards, so the files are listed.
set -euo pipefail
cd "$(dirname "$0")/../src"

list() { find . -name "$1" | LC_ALL=C sort | sed -e 's|^\./|  |' -e 's/\.cpp$/.o/' -e '$!s/$/ \\/'; }

cat <<END
# Written by \`make docs\`. Windows reads this file too.
CXX_STD = CXX17
# As a system header, an older Eigen does not bury our own warnings under thousands of its own.
PKG_CPPFLAGS = -I. \$(CLINK_CPPFLAGS:-I%=-isystem%) -DEIGEN_DONT_PARALLELIZE
PKG_CXXFLAGS = -pthread
PKG_LIBS = -pthread

OBJECTS = \\
$(list '*.cpp')

HEADERS = \\
$(list '*.h')

all: \$(SHLIB)

\$(OBJECTS): \$(HEADERS)
END
