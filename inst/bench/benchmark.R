# Times whole cit() calls against their peers, and writes inst/bench/README.md. From the package's
# root, on a Linux machine that is otherwise idle:
#
#   make benchmark

library(rpart) # htetree needs it attached.
library(causalit)
source("inst/bench/measure.R")

#' Calls to time
#'
#' @param data Data frame.
#' @param ... Arguments of `cit()`.
ours <- function(data, ...) function() cit(Y ~ ., data, "A", ...)

#' @rdname ours
plain_tree <- function(data) {
  function() {
    rpart::rpart(
      Y ~ . - A, data,
      cp = 0, xval = 0, minbucket = 30, maxcompete = 0, maxsurrogate = 0
    )
  }
}

#' @rdname ours
causal_tree <- function(data) {
  formula <- stats::reformulate(setdiff(names(data), c("A", "Y")), "Y")
  function() {
    utils::capture.output(htetree::causalTree(
      formula, data,
      treatment = data$A, split.Rule = "CT", split.Honest = TRUE, split.Bucket = FALSE,
      cv.option = "CT", cv.Honest = TRUE, xval = 5, cp = 0, minsize = 15
    ))
  }
}

#' A row of the table
#'
#' @param case,target Strings.
#' @param a,b Numeric vectors: paired measurements. The ratio is the median of `a / b`.
#' @param unit String.
ratio_row <- function(case, target, a, b, unit = "s") {
  show <- function(x) format(signif(stats::median(x), 3), big.mark = ",", scientific = FALSE)
  line <- sprintf(
    "| %s | %s | %s | %s / %s %s |", case, target, show(a / b), show(a), show(b), unit
  )
  message(line)
  line
}

small_rows <- function() {
  data <- make_data(1000, 6)
  estimators <- c(dr = "dr", ipw = "ipw", g = "g")
  against_rpart <- function(nuisance, target, rounds, repeats) {
    calls <- lapply(estimators, function(estimator) ours(data, estimator, nuisance = nuisance))
    times <- time_in_turn(calls, rounds, repeats)
    peer <- time_in_turn(list(plain_tree(data)), rounds, 50)
    vapply(estimators, function(estimator) {
      case <- sprintf("1,000 x 6, %s, `\"%s\"` / rpart", estimator, nuisance)
      ratio_row(case, target, times[, estimator], peer)
    }, "")
  }
  c(against_rpart("node", "at most 2", 15, 50), against_rpart("child", "at most 500", 5, 1))
}

large_rows <- function() {
  sizes <- c("10,000" = 1e4, "100,000" = 1e5, "1,000,000" = 1e6)
  data <- lapply(sizes, make_data, 20)
  times <- Map(function(data, repeats) {
    calls <- list(root = ours(data, nuisance = "root"), node = ours(data), rpart = plain_tree(data))
    if (nrow(data) == 1e5) {
      calls$root_alone <- ours(data, nuisance = "root", threads = 1)
      calls$node_alone <- ours(data, threads = 1)
    }
    time_in_turn(calls, 5, repeats)
  }, data, c(10, 3, 1))
  megabytes <- lapply(data, function(data) {
    cbind(root = peak_memory(data, nuisance = "root"), node = peak_memory(data)) / 1e6
  })
  against_rpart <- function(size, nuisance, target) {
    case <- sprintf("%s x 20, dr, `\"%s\"` / rpart", names(sizes)[size], nuisance)
    ratio_row(case, target, times[[size]][, nuisance], times[[size]][, "rpart"])
  }
  scaling <- function(nuisance, size) {
    case <- sprintf("%s / %s rows, `\"%s\"`:", names(sizes)[size], names(sizes)[size - 1], nuisance)
    time <- lapply(times[size - 0:1], function(x) x[, nuisance])
    memory <- lapply(megabytes[size - 0:1], function(x) x["added", nuisance])
    c(
      ratio_row(paste(case, "time"), "at most 15", time[[1]], time[[2]]),
      ratio_row(paste(case, "memory"), "at most 11", memory[[1]], memory[[2]], "MB")
    )
  }
  threads <- function(nuisance) {
    frames <- lapply(1:2, function(threads) {
      set.seed(1)
      prune(ours(data[[2]], nuisance = nuisance, threads = threads)(), cp = 0)$frame
    })
    stopifnot(identical(frames[[1]], frames[[2]]))
    ratio_row(
      sprintf("100,000 x 20, `\"%s\"`: 1 thread / 2 threads", nuisance), "at least 1.6",
      times[[2]][, paste0(nuisance, "_alone")], times[[2]][, nuisance]
    )
  }
  c(
    against_rpart(2, "root", "at most 0.5"), against_rpart(2, "node", "at most 2"),
    against_rpart(3, "root", "at most 0.2"), against_rpart(3, "node", "none"),
    ratio_row(
      "1,000,000 x 20, dr, `\"root\"`: peak memory / data frame", "at most 6",
      megabytes[[3]]["peak", "root"], as.double(utils::object.size(data[[3]])) / 1e6, "MB"
    ),
    scaling("root", 2), scaling("root", 3), scaling("node", 2), scaling("node", 3),
    ratio_row("1,000,000 / 100,000 rows, rpart: time", "none", times[[3]][, 3], times[[2]][, 3]),
    threads("root"), threads("node")
  )
}

support_row <- function() {
  times <- time_in_turn(rounds = 7, list(
    function() cit(death30 ~ ., causalit::rhc, "rhc"),
    function() stats::glm(death30 ~ rhc * ., stats::binomial, causalit::rhc)
  ))
  ratio_row("SUPPORT / one `glm()` of its outcome model", "at most 1.5", times[, 1], times[, 2])
}

peer_rows <- function() {
  data <- make_data(1e4, 20)
  x <- as.matrix(data[!names(data) %in% c("A", "Y")])
  times <- time_in_turn(rounds = 3, list(
    function() grf::causal_forest(x, data$Y, data$A, num.threads = 2),
    ours(data, nuisance = "crossfit", selection = "test")
  ))
  case <- "10,000 x 20: grf / `\"crossfit\"` with `\"test\"`"
  rows <- ratio_row(case, "at least 30", times[, 1], times[, 2])
  if (requireNamespace("htetree", quietly = TRUE)) {
    data <- make_data(1000, 6)
    times <- time_in_turn(list(causal_tree(data), ours(data)), 5, 10)
    case <- "1,000 x 6: causalTree / `\"node\"`"
    rows <- c(rows, ratio_row(case, "none", times[, 1], times[, 2]))
  }
  rows
}

describe_machine <- function() {
  processor <- grep("^model name", readLines("/proc/cpuinfo"), value = TRUE)[1]
  peers <- intersect(c("rpart", "grf", "htetree"), loadedNamespaces())
  versions <- vapply(peers, function(peer) format(utils::packageVersion(peer)), "")
  paste0(
    sub(".*: ", "", processor), ", ", parallel::detectCores(), " cores, ",
    causalit:::core_kernels(), " kernels, R ", getRversion(), " with ",
    basename(extSoftVersion()[["BLAS"]]), "; ", toString(paste(peers, versions)), "."
  )
}

rows <- c(small_rows(), large_rows(), support_row(), peer_rows())
writeLines(con = "inst/bench/README.md", c(
  "# Speed and memory", "", "Written by `make benchmark`, on:", describe_machine(), "",
  "| case | target | ratio | medians |", "| --- | --- | --- | --- |", rows, "",
  readLines("inst/bench/method.md")
))
