#' Who is in each subgroup
#'
#' The first table of a clinical paper, with a column for each subgroup, ready for `knitr::kable()`.
#' It describes every row of a subgroup, even in an honest fit, whose effects come from the held-out
#' rows alone.
#'
#' The characteristics are those of the estimand's population: the treated rows for the ATT, the
#' controls for the ATC, and rows weighted by `e * (1 - e)` for the ATO (with several arms, by
#' `1 / sum(1 / e)`), all with any sampling weights. Where rows are weighted, a level has a
#' percentage but no count. Percentages are of the rows that have the covariate, and a further line
#' gives those that lack it.
#'
#' @param fit A fit from [cit()].
#' @param variables Character vector: the covariates to describe, in order. By default all.
#' @param overall Logical: whether to add a column for all rows.
#' @param format Logical: whether the cells are text, such as `"61.2 (9.8)"` and `"140 (35%)"`. If
#'   not, they are numbers: the means, and the shares of the levels.
#' @inheritParams print.cit
#' @return A data frame of class `"cit_profile"`. `characteristic` names each row, and the other
#'   columns are named by the subgroups' rules. The attribute `note` says whom it describes.
#' @seealso [cit_diagnostics()] compares the arms within each subgroup.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", nuisance = "crossfit", selection = "test")
#' cit_profile(fit)
#' cit_profile(fit, c("X1", "X4"), overall = TRUE, labels = c(X1 = "Age", X4 = "Severity"))
#' @export
cit_profile <- function(fit, variables = NULL, overall = FALSE, format = TRUE, digits = 3,
                        labels = FALSE) {
  fit <- with_labels(check_verb(check_fit(fit), "cit_profile"), labels)
  digits <- check_count(digits, "digits", 1, 15)
  covariates <- choose_covariates(checked_covariates(fit$study), variables)
  leaves <- which(is_leaf(fit))
  groups <- split(seq_along(fit$where), factor(fit$where, leaves))
  names(groups) <- node_rules(fit)$rule[leaves]
  if (check_flag(overall, "overall")) groups[["all rows"]] <- seq_along(fit$where)

  weights <- population_weights(fit)
  members <- lapply(groups, function(rows) rows[which(weights[rows] > 0)])
  weighted <- !is.null(fit$study[["weights"]]) || fit$settings$estimand == "ATO"
  style <- list(weights = weights, weighted = weighted, digits = digits)
  lines <- c(profile_sizes(fit, groups), unlist(recursive = FALSE, unname(Map(
    profile_covariate, covariates, shown_name(fit, names(covariates)), list(members), list(style)
  ))))
  part <- function(name) do.call(rbind, lapply(lines, `[[`, name))
  cells <- part(if (check_flag(format, "format")) "text" else "value")
  names <- c(part("name"))
  if (format) names <- paste0(names, part("suffix"))
  table <- data.frame(names, cells, row.names = NULL)
  names(table) <- c("characteristic", names(groups))
  note <- as_sentences(c(
    paste0("characteristics of ", describe_population(fit), " (", fit$settings$estimand, ")"),
    describe_weights(fit)
  ))
  structure(table, note = note, class = c("cit_profile", "data.frame"))
}

choose_covariates <- function(covariates, variables) {
  if (is.null(variables)) {
    return(covariates)
  }
  if (!is.character(variables) || anyNA(variables)) {
    refuse(variables, "variables", "the names of covariates")
  }
  unknown <- setdiff(variables, names(covariates))
  if (length(unknown) > 0) {
    abort(
      "argument", in_ticks(unknown[1]), " is not a covariate of the fit.",
      did_you_mean(unknown[1], as.character(names(covariates)))
    )
  }
  covariates[unique(variables)]
}

# How much each row counts in the estimand's population.
population_weights <- function(fit) {
  estimand <- fit$settings$estimand
  row_weights(fit$study) * switch(estimand,
    ATE = 1,
    ATO = 1 / rowSums(1 / row_details(fit)$chances),
    fit$study$arm == target_arm(fit$study, estimand)
  )
}

# One line of the table.
profile_line <- function(name, suffix, value, text) {
  value[is.nan(value)] <- NA
  list(name = name, suffix = suffix, value = value, text = replace(text, is.na(value), "-"))
}

profile_sizes <- function(fit, groups) {
  arm <- fit$study$arm
  held_out <- seq_along(arm) %in% reporting_rows(fit)
  shown <- shown_arms(fit$study)
  names <- treatment_of(fit$study)$size_names(fit)
  by_arm <- stats::setNames(lapply(shown - 1L, `==`, arm), names[shown])
  counted <- c(list(Rows = rep(1, length(arm))), by_arm)
  if (!all(held_out)) counted[["Held-out rows"]] <- held_out
  unname(Map(function(name, marks) {
    counts <- vapply(groups, function(rows) as.double(sum(marks[rows])), 0)
    profile_line(name, "", counts, with_commas(counts))
  }, names(counted), counted))
}

# A covariate's lines. `style`: each row's `weights`, whether they are `weighted` unequally, and
# `digits`.
profile_covariate <- function(covariate, name, groups, style) {
  values <- covariate$values
  seen <- lapply(groups, function(rows) rows[!is.na(values[rows])])
  level_lines <- function(codes, levels) {
    unname(Map(function(code, level) {
      profile_share(paste(name, "=", level), values == code, seen, style)
    }, codes, levels))
  }
  lines <- if (is_categorical(covariate)) {
    level_lines(seq_along(covariate$levels), covariate$levels)
  } else if (is_two_valued(covariate)) {
    larger <- max(values, na.rm = TRUE)
    level_lines(larger, sprintf("%.0f", larger))
  } else {
    list(profile_mean(covariate, name, seen, style))
  }
  absent <- is.na(values)
  c(lines, if (any(absent)) list(profile_share(paste(name, "missing"), absent, groups, style)))
}

profile_share <- function(name, marks, groups, style) {
  share <- vapply(groups, function(rows) stats::weighted.mean(marks[rows], style$weights[rows]), 0)
  percent <- sprintf("%.*f%%", max(0L, style$digits - 2L), 100 * share)
  if (style$weighted) {
    return(profile_line(name, ", %", share, percent))
  }
  counts <- vapply(groups, function(rows) sum(marks[rows]), 0L)
  profile_line(name, ", n (%)", share, paste0(with_commas(counts), " (", percent, ")"))
}

profile_mean <- function(covariate, name, groups, style) {
  over_groups <- function(statistic) {
    vapply(groups, function(rows) statistic(covariate$values[rows], style$weights[rows]), 0)
  }
  means <- over_groups(stats::weighted.mean)
  if (covariate$kind != "numeric" || isTRUE(covariate$clock)) {
    text <- if (isTRUE(covariate$clock)) {
      vapply(60 * round(replace(means, is.na(means), 0) / 60), clock_text, "")
    } else {
      format(decode_covariate(replace(covariate, "values", list(round(means)))))
    }
    return(profile_line(name, ", mean", means, text))
  }
  spreads <- sqrt(over_groups(weighted_variance) / (1 - 1 / over_groups(function(x, weights) {
    effective_size(weights)
  })))
  # The last digit shown must be able to tell the subgroups apart, as for a pH or a year.
  size <- c(max(abs(means), spreads, 0, na.rm = TRUE), 10 * max(spreads, 0, na.rm = TRUE))
  size <- min(size[size > 0], if (all(size == 0)) 1)
  show <- function(x) sprintf("%.*f", as.integer(max(0, style$digits - 1 - floor(log10(size)))), x)
  text <- paste0(show(means), " (", ifelse(is.finite(spreads), show(spreads), "-"), ")")
  units <- if (!is.null(covariate$units)) paste0(" (", covariate$units, ")")
  profile_line(paste0(name, units), ", mean (SD)", means, text)
}

#' @export
print.cit_profile <- function(x, ...) {
  table <- data.frame(x, check.names = FALSE)
  long <- which(nchar(names(table)) > 24)
  keys <- paste0("[", seq_along(long), "]")
  names(table)[long] <- keys
  if (identical(names(table)[1], "characteristic")) table[[1]] <- format(table[[1]])
  do.call(print, c(list(table), utils::modifyList(list(row.names = FALSE), list(...))))
  for (i in seq_along(long)) say(names(x)[long[i]], label = paste0(keys[i], " "))
  if (!is.null(attr(x, "note"))) say(attr(x, "note"))
  invisible(x)
}
