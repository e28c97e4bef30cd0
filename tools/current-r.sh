#!/usr/bin/env bash
# Builds the package and runs the tests on the newest R and packages that conda-forge has. They go
# into _build/current-r, or the folder in CURRENT_R. Arguments are those of tools/test.R.
set -euo pipefail

command -v micromamba >/dev/null || { echo "This needs micromamba on the PATH."; exit 1; }
home=${CURRENT_R:-$PWD/_build/current-r}
stage() { bash tools/stage.sh "$@"; }

# conda-forge lacks these three, though it has what they need, which is slow to compile.
from_cran="cobalt policytree speff2trial"
their_needs="r-bh r-ggplot2 r-gridextra r-grf r-leaps"
wanted=$(Rscript -e '
  listed <- unlist(strsplit(read.dcf("DESCRIPTION", c("Imports", "LinkingTo", "Suggests")), ","))
  others <- c(commandArgs(TRUE), rownames(installed.packages(.Library, priority = "base")))
  cat(paste0("r-", tolower(setdiff(trimws(sub("[(].*", "", listed)), others))))' $from_cran)
mirror=$(Rscript -e 'cat(getOption("repos")[["CRAN"]])')

action=$([ -d "$home/env" ] && echo update || echo create)
stage "Getting the newest R" micromamba "$action" -y -p "$home/env" \
  -c conda-forge --override-channels r-base pandoc $wanted $their_needs

mkdir -p "$home/library"
unset R_LIBS_USER R_LIBS_SITE R_MAKEVARS_USER
export R_LIBS="$home/library" MAKEFLAGS=-j2
current=(micromamba run -p "$home/env")
stage "Installing what conda-forge lacks" "${current[@]}" Rscript -e '
  given <- commandArgs(TRUE)
  options(repos = c(CRAN = given[1]))
  if (given[1] == "@CRAN@") utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  absent <- function() setdiff(given[-1], rownames(installed.packages()))
  if (length(absent()) > 0) install.packages(absent())
  stopifnot(length(absent()) == 0)' "$mirror" $from_cran

# A copy, so that this compiler's objects never meet the other's.
mkdir -p "$home/causalit"
rm -rf "$home/causalit/R"
tar -c --exclude='*.o' --exclude='*.so' DESCRIPTION NAMESPACE R data src inst/word |
  tar -x -C "$home/causalit"
stage "Compiling the package" "${current[@]}" R CMD INSTALL "$home/causalit"
"${current[@]}" Rscript -e 'cat(R.version.string, "\n")'
"${current[@]}" Rscript tools/test.R "$@"
