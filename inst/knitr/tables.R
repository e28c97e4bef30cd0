# The stored results as tables, for the vignettes.

#' @param name String: a study's.
stored <- function(name) {
  utils::read.csv(system.file("paper", paste0(name, ".csv"), package = "causalit"))
}

#' Some rows of a study, with each measure's standard error in brackets
#'
#' @param name String: the study's.
#' @param measures Character vector of columns. A name replaces the column's as its heading.
#' @param labels Character vector: the columns that name a row.
#' @param kept A condition on the columns: the rows to show.
#' @param rows Data frame: the study's results.
show_study <- function(name, measures, labels = "design", kept = TRUE, rows = stored(name)) {
  rows <- rows[eval(substitute(kept), rows), ]
  columns <- lapply(measures, function(measure) {
    stopifnot(measure %in% names(rows))
    number <- if (grepl("mse|least|most", measure)) "%.4f" else "%.3f"
    text <- sprintf(number, rows[[measure]])
    error <- rows[[paste0(measure, "_se")]]
    if (!is.null(error)) text <- paste0(text, " (", sprintf(number, error), ")")
    replace(text, is.na(rows[[measure]]), NA)
  })
  given <- c(names(measures), character(length(measures)))[seq_along(measures)]
  names(columns) <- ifelse(nzchar(given), given, measures)
  table <- cbind(rows[intersect(c(labels, "runs"), names(rows))], list2DF(columns))
  knitr::kable(
    table,
    row.names = FALSE, col.names = gsub("_", " ", names(table)), caption = paste0(name, ".csv"),
    format.args = list(scientific = FALSE)
  )
}

#' @param power Data frame: power.csv.
show_power <- function(power) {
  shares <- tapply(power$all_rows, power[c("rows", "effect")], identity)
  cells <- matrix(sprintf("%.0f%%", 100 * shares), nrow(shares))
  colnames(cells) <- paste("gap of", colnames(shares))
  people <- format(as.numeric(rownames(shares)), big.mark = ",")
  knitr::kable(cbind(people, cells), row.names = FALSE, align = "r")
}

#' @param budgets Data frame: budgets.csv, whose designs are averaged.
show_budgets <- function(budgets) {
  measures <- c("share", "gain", "rationed_gain", "grf_gain", "best_gain")
  means <- stats::aggregate(budgets[measures], budgets["budget"], mean)
  show_study(
    "budgets", measures, "budget", rows = cbind(means, runs = sum(budgets$runs) / nrow(means))
  )
}

show_departures <- function() {
  published <- stored("published")
  is_own <- do.call(paste, published[c("estimator", "nuisance", "selection")]) ==
    "ipw child validation"
  rows <- merge(stored("departures"), published[is_own, c("models", "homogeneous_correct")])
  show_study("departures", labels = "models", rows = rows, c(
    "ours", "own models" = "own_fits", "and the paper's sign" = "paper_sign",
    published = "homogeneous_correct"
  ))
}

least_survey_coverage <- function() {
  surveys <- stored("surveys")
  round(min(surveys[!endsWith(surveys$given_as, "alone"), c("coverage", "planned_coverage")]), 3)
}

#' @param title String.
#' @param table Data frame.
print_titled <- function(title, table) {
  cat("\n\n*", title, "*\n", sep = "")
  print(knitr::kable(table, row.names = FALSE))
}

#' @param coverage Data frame: coverage.csv.
show_coverage <- function(coverage) {
  few <- ifelse(coverage$trusted < 100, paste0(" (", coverage$trusted, ")"), "")
  coverage$text <- ifelse(coverage$trusted == 0, "-", sprintf(
    "%.2f%s / %.2f / %.2f", coverage$coverage, few, coverage$cautioned, coverage$width
  ))
  coverage <- coverage[coverage$treated %in% coverage$treated[coverage$trusted > 0], ]
  titles <- paste0("The ", coverage$call, " call: ", coverage$where)
  for (title in unique(titles)) {
    by_size <- split(coverage[titles == title, ], ~treated)
    runs <- vapply(by_size, function(rows) min(rows$runs), 0)
    columns <- lapply(by_size, `[[`, "text")
    names(columns) <- sprintf("%s treated (%d runs)", names(by_size), runs)
    print_titled(title, cbind(by_size[[1]][c("overlap", "outcome")], columns))
  }
}

#' One measure of ours beside the paper's
#'
#' @param ours,theirs Data frames: matching rows of reproduced.csv, in one setting, and of
#'   published.csv.
#' @param measure String.
#' @param their_runs Integer.
beside <- function(ours, theirs, measure, their_runs) {
  value <- ours[[measure]]
  column <- if (measure == "first_split") measure else paste0(ours$setting[1], "_", measure)
  printed <- theirs[[column]]
  text <- sprintf("%.2f (%.2f) / %.2f", value, ours[[paste0(measure, "_se")]], printed)
  if (measure %in% c("noise", "pps")) {
    return(text)
  }
  unrounded <- pmin(pmax(value, printed - 0.005), printed + 0.005)
  differs <- mapply(function(a, b, runs) {
    counts <- rbind(runs * c(a, 1 - a), their_runs * c(b, 1 - b))
    stats::fisher.test(round(counts))$p.value < 0.003
  }, value, unrounded, ours$runs)
  ifelse(differs, paste0("**", text, "**"), text)
}

#' @param reproduced,published Data frames: the files of those names.
show_paper <- function(reproduced, published) {
  headings <- c(correct = "correct", noise = "noise", PPS = "pps", "first split" = "first_split")
  blocks <- sprintf(
    "The %s design, `\"%s\"`, `\"%s\"`", published$design, published$nuisance, published$selection
  )
  for (block in unique(blocks)) {
    is_main <- block == blocks[1]
    theirs <- published[blocks == block, ]
    cat("\n\n### ", block, if (is_main) ": the main table", "\n", sep = "")
    for (setting in c("homogeneous", "heterogeneous")) {
      ours <- reproduced[reproduced$setting == setting, ][blocks == block, ]
      measures <- if (setting == "homogeneous") headings[1:3] else headings
      columns <- lapply(measures, function(measure) {
        beside(ours, theirs, measure, if (is_main) 10000 else 1000)
      })
      method <- paste0(ours$estimator, ": ", ours$models)
      print_titled(setting, cbind(method, runs = ours$runs, list2DF(columns)))
    }
  }
}

#' Box plots of the mean squared errors in the main table
#'
#' @inheritParams show_paper
plot_errors <- function(reproduced) {
  old <- graphics::par(
    mfrow = c(1, 2), mar = c(4, 0.5, 2, 0.5), oma = c(0, 13, 0, 0), cex = 0.8, las = 1
  )
  on.exit(graphics::par(old))
  for (setting in c("homogeneous", "heterogeneous")) {
    rows <- reproduced[reproduced$setting == setting, ][11:1, ]
    boxes <- t(rows[paste0("mse_", c("low", "q1", "median", "q3", "high"))])
    graphics::bxp(
      list(stats = boxes, n = rows$runs, names = paste0(rows$estimator, ": ", rows$models)),
      horizontal = TRUE, show.names = setting == "homogeneous", main = setting,
      boxfill = c(ipw = "#E69F00", g = "#009E73", dr = "#56B4E9")[rows$estimator]
    )
    graphics::title(xlab = "Mean squared error")
  }
}
