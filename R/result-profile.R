#' Who is in each subgroup, or each arm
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
#' `by = "arm"` compares the arms, before and after weighting, with the standardised mean
#' differences (SMD) of [cit_diagnostics()]. It uses the rows and weights behind the overall effect.
#'
#' @param fit A fit from [cit()].
#' @param variables Character vector: the covariates to describe, in order. By default all.
#' @param overall Logical: whether to add a column for all rows.
#' @param format Logical: whether the cells are text, such as `"61.2 (9.8)"` and `"140 (35%)"`. If
#'   not, they are numbers: the means, and the shares of the levels.
#' @inheritParams print.cit
#' @param by String: a column for each `"subgroup"`, or for each `"arm"`.
#' @param node Integer, with `by = "arm"`: a subgroup's number, for the rows behind its effect
#'   alone.
#' @return A data frame of class `"cit_profile"`. `characteristic` names each row, and the other
#'   columns are named by the rules or the arms. The attribute `note` says whom it describes.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' cit_profile(fit, by = "arm")
#' @export
cit_profile <- function(fit, variables = NULL, overall = FALSE, format = TRUE, digits = 3,
                        labels = FALSE, by = c("subgroup", "arm"), node = NULL) {
  fit <- with_labels(check_verb(check_fit(fit), "cit_profile"), labels)
  digits <- check_count(digits, "digits", 1, 15)
  check_flag(overall, "overall")
  covariates <- choose_covariates(checked_covariates(fit$study), variables)
  profile <- if (check_choice(by, "by", c("subgroup", "arm")) == "arm") {
    profile_by_arm(check_verb(fit, "by_arm"), covariates, node, overall, digits)
  } else {
    if (!is.null(node)) abort("argument", "`node` serves only `by = \"arm\"`.")
    profile_by_subgroup(fit, covariates, overall, digits)
  }
  part <- function(name) do.call(rbind, lapply(profile$lines, `[[`, name))
  cells <- part(if (check_flag(format, "format")) "text" else "value")
  names <- c(part("name"))
  if (format) names <- paste0(names, part("suffix"))
  table <- data.frame(names, cells, row.names = NULL)
  names(table) <- c("characteristic", profile$columns)
  structure(table, note = profile$note, class = c("cit_profile", "data.frame"))
}

# Returns a list: the table's `lines`, the names of its `columns`, and its `note`.
profile_by_subgroup <- function(fit, covariates, overall, digits) {
  leaves <- which(is_leaf(fit))
  groups <- split(seq_along(fit$where), factor(fit$where, leaves))
  names(groups) <- node_rules(fit)$rule[leaves]
  if (overall) groups[["all rows"]] <- seq_along(fit$where)
  weights <- population_weights(fit)
  members <- lapply(groups, function(rows) rows[which(weights[rows] > 0)])
  weighted <- !is.null(fit$study[["weights"]]) || fit$settings$estimand == "ATO"
  style <- list(weights = weights, weighted = weighted, digits = digits)
  sizes <- profile_sizes(fit, groups)
  population <- paste0(describe_population(fit), " (", fit$settings$estimand, ")")
  list(
    lines = c(sizes$described, covariate_lines(fit, covariates, members, style), sizes$others),
    columns = names(groups), note = as_sentences(c(
      paste("characteristics of", treatment_of(fit$study)$profiled %||% population),
      describe_weights(fit)
    ))
  )
}

covariate_lines <- function(fit, covariates, groups, style) {
  unlist(recursive = FALSE, unname(Map(
    profile_covariate, covariates, shown_name(fit, names(covariates)), list(groups), list(style)
  )))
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

# One line of the table. `term` has the rows' values that it summarises.
profile_line <- function(name, suffix, value, text, term = NULL) {
  value[is.nan(value)] <- NA
  text[is.na(value)] <- "-"
  list(name = name, suffix = suffix, value = value, text = text, term = term)
}

# The lines that count the rows `described`, and the `others`: the arms that are not the estimand's.
profile_sizes <- function(fit, groups) {
  arm <- fit$study$arm
  target <- target_arm(fit$study, fit$settings$estimand)
  described <- is.na(target) | arm == target
  held_out <- seq_along(arm) %in% reporting_rows(fit)
  shown <- shown_arms(fit$study)
  names <- treatment_of(fit$study)$size_names(fit)
  by_arm <- stats::setNames(lapply(shown - 1L, `==`, arm), names[shown])
  is_other <- !is.na(target) & shown - 1L != target
  names(by_arm)[is_other] <- paste0(names(by_arm)[is_other], ", not described above")
  counted <- c(list(Rows = described), if (!is.null(names)) by_arm[!is_other])
  if (!all(held_out)) counted[["Held-out rows"]] <- held_out & described
  lapply(list(described = counted, others = by_arm[is_other]), function(counted) {
    unname(Map(function(name, marks) {
      counts <- vapply(groups, function(rows) as.double(sum(marks[rows])), 0)
      profile_line(name, "", counts, with_commas(counts))
    }, names(counted), counted))
  })
}

# A covariate's lines. `style`: each row's `weights`, whether they are `weighted` unequally,
# `digits`, and whether the decimals must be `alike` under any weights.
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
    return(profile_line(name, ", %", share, percent, marks))
  }
  counts <- vapply(groups, function(rows) sum(marks[rows]), 0L)
  profile_line(name, ", n (%)", share, paste0(with_commas(counts), " (", percent, ")"), marks)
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
    return(profile_line(name, ", mean", means, text, covariate$values))
  }
  spreads <- sqrt(over_groups(weighted_variance) / (1 - 1 / over_groups(function(x, weights) {
    effective_size(weights)
  })))
  size <- if (isTRUE(style$alike)) {
    shown_size(mean(covariate$values, na.rm = TRUE), stats::sd(covariate$values, na.rm = TRUE))
  } else {
    shown_size(means, spreads)
  }
  show <- function(x) sprintf("%.*f", as.integer(max(0, style$digits - 1 - floor(log10(size)))), x)
  text <- paste0(show(means), " (", ifelse(is.finite(spreads), show(spreads), "-"), ")")
  units <- if (!is.null(covariate$units)) paste0(" (", covariate$units, ")")
  profile_line(paste0(name, units), ", mean (SD)", means, text, covariate$values)
}

# The last digit shown must be able to tell the groups apart, as for a pH or a year.
shown_size <- function(means, spreads) {
  size <- c(max(abs(means), spreads, 0, na.rm = TRUE), 10 * max(spreads, 0, na.rm = TRUE))
  min(size[size > 0], if (all(size == 0)) 1)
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
