#!/usr/bin/env bash
# Runs R CMD check on a tarball twice: --as-cran by g++ with every Suggests, and by clang++ with the
# Imports and testthat alone. Any error, warning or note fails.
set -euo pipefail

tarball=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# These checks need the open internet.
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
# The vignettes take the installed package a little past the 5 MB at which the check remarks on it.
export _R_CHECK_PKG_SIZES_THRESHOLD_=6.5
export R_RD4PDF=times,hyper MAKEFLAGS=-j2 R_MAKEVARS_USER="$work/Makevars"

check_with() {
  # CRAN's flags, in place of a distribution's own.
  printf 'CXX17 = %s\nCXX17FLAGS = -g -O2 -Wall -pedantic\n' "$1" >"$R_MAKEVARS_USER"
  shift
  R CMD check "$@" "$tarball" | tee check.log || true
  if grep -q '^Installation failed' check.log; then tail -n 30 causalit.Rcheck/00install.out; fi
  grep -qx 'Status: OK' check.log
}

check_with g++ --as-cran

# A library of links to the required packages hides all the others.
mkdir library
Rscript -e '
  installed <- installed.packages()
  installed <- installed[!duplicated(rownames(installed)), ]
  wanted <- c("Rcpp", "RcppEigen", "generics", "testthat")
  wanted <- union(wanted, unlist(tools::package_dependencies(wanted, installed, recursive = TRUE)))
  invisible(file.symlink(find.package(setdiff(wanted, rownames(installed.packages(.Library)))), "library"))'
export R_LIBS="$work/library" R_LIBS_USER="$work/library" R_LIBS_SITE="$work/library"
export R_ENVIRON=/dev/null _R_CHECK_FORCE_SUGGESTS_=false
Rscript -e 'stopifnot(!requireNamespace("ranger", quietly = TRUE))'
# The one note to expect is the list of the missing Suggests. --as-cran would look those up online.
check_with clang++ --ignore-vignettes --no-manual ||
  { grep -qx 'Status: 1 NOTE' check.log && grep -q 'suggested but not available' check.log; }
