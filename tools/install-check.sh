#!/usr/bin/env bash
# Installs the tarball, and then the last commit through remotes::install_git(), each outside the
# checkout and into an empty library, and runs the SUPPORT analysis from there.
set -euo pipefail

tarball=$(realpath "$1")
repository="file://$(git rev-parse --show-toplevel)"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export MAKEFLAGS=-j2

install_and_run() {
  R_LIBS=$(mktemp -d -p "$work") Rscript -e "
    $1
    library(causalit, lib.loc = .libPaths()[1])
    set.seed(1)
    cit(death30 ~ ., data = rhc, treatment = 'rhc')"
}

install_and_run "install.packages('$tarball', repos = NULL, type = 'source', quiet = TRUE)"
install_and_run "remotes::install_git('$repository', git = 'external', upgrade = 'never', force = TRUE, quiet = TRUE)"
