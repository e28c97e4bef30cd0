# Times whole cit() calls against their peers, and writes inst/bench/README.md. From the package's
# root, on a Linux machine that is otherwise idle:
#
#   make benchmark

library(causalit)
source("inst/bench/calls.R")
source("inst/bench/data.R")
source("inst/bench/measure.R")
source("inst/bench/sizes.R")
source("inst/bench/recommended.R")
source("inst/bench/others.R")
source("inst/bench/ensemble.R")
source("inst/bench/visits.R")

small_rows <- function() {
  data <- make_data(1000, 6)
  estimators <- c(dr = "dr", ipw = "ipw", g = "g")
  compare <- function(nuisance, target, rounds, repeats) {
    calls <- lapply(estimators, function(estimator) ours(data, estimator, nuisance = nuisance))
    times <- time_in_turn(c(calls, rpart = plain_tree(data)), rounds, repeats)
    vapply(estimators, function(estimator) {
      case <- sprintf("1,000 x 6, %s, `\"%s\"` / rpart", estimator, nuisance)
      ratio_row(case, target, times[, estimator], times[, "rpart"])
    }, "")
  }
  c(compare("node", "at most 1.5", 9, 30), compare("child", "at most 500", 5, 1))
}

#' @inheritParams against_rpart
large_rows <- function(sizes) {
  scaling <- function(call, size) {
    c(
      against_smaller(sizes, size, call, "at most 15"),
      against_smaller(sizes, size, call, "at most 11", "memory")
    )
  }
  c(
    against_rpart(sizes, 2, "root", "at most 0.5"), against_rpart(sizes, 2, "node", "at most 2"),
    against_rpart(sizes, 3, "root", "at most 0.2"), against_rpart(sizes, 3, "node", "none"),
    against_data(sizes, 3, "root", "at most 6"),
    scaling("root", 2), scaling("root", 3), scaling("node", 2), scaling("node", 3),
    against_smaller(sizes, 3, "rpart", "none"),
    against_one_thread(sizes, "root", "at least 1.6"),
    against_one_thread(sizes, "node", "at least 1.6")
  )
}

support_row <- function() {
  times <- time_in_turn(rounds = 7, list(
    function() cit(death30 ~ ., causalit::rhc, "rhc"),
    function() stats::glm(death30 ~ rhc * ., stats::binomial, causalit::rhc)
  ))
  ratio_row("SUPPORT / one `glm()` of its outcome model", "at most 1.5", times[, 1], times[, 2])
}

describe_machine <- function() {
  processor <- grep("^model name", readLines("/proc/cpuinfo"), value = TRUE)[1]
  peers <- intersect(c("rpart", "grf"), loadedNamespaces())
  versions <- vapply(peers, function(peer) format(utils::packageVersion(peer)), "")
  paste0(
    sub(".*: ", "", processor), ", ", parallel::detectCores(), " cores, ",
    causalit:::core_kernels(), " kernels, R ", getRversion(), " with ",
    basename(extSoftVersion()[["BLAS"]]), "; ", toString(paste(peers, versions)), "."
  )
}

#' @param title String.
#' @param rows Character vector from `ratio_row()`.
section <- function(title, rows) {
  heading <- c("| case | target | ratio | medians | |", "| --- | --- | --- | --- | --- |")
  c(paste("##", title), "", heading, rows, "")
}

# The small cases go first, while R's memory is small and quick to collect.
small <- list(recommended = recommended_small_rows(), cuts = cuts_small_row(), bare = small_rows())
peers <- support_row()
sizes <- measure_sizes()
sections <- c(
  section("The recommended call", c(small$recommended, recommended_large_rows(sizes))),
  section("Cuts as the only evidence", c(small$cuts, cuts_large_rows(sizes$data[[2]]))),
  section("Doses, instruments and projections", other_rows(sizes$data[[2]])),
  section("Ensembles", ensemble_rows()),
  section("Several rows per person", visits_rows()),
  section("The paper's estimators", c(small$bare, large_rows(sizes), peers))
)
writeLines(con = "inst/bench/README.md", c(
  "# Speed and memory", "", "Written by `make benchmark`, on:", describe_machine(), "",
  sections, readLines("inst/bench/method.md")
))
