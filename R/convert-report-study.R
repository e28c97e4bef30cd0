# The sections of a report that describe the rows, check the weights, and name the software.

rows_section <- function(fit) {
  study <- fit$study
  dropped <- study$rows$dropped[study$rows$dropped > 0]
  noun <- outcome_of(study)$noun
  reasons <- c(drop_reasons, later = "later visits, which serve as follow-up")[names(dropped)]
  parts <- stats::setNames(lengths(fit$parts[c("building", "validation", "estimation")]), c(
    "used to grow the tree", "used to choose its size", "set aside for the subgroups' effects"
  ))
  counts <- c(
    # A `subset` that repeats rows leaves their number in the data unknown.
    if (!anyDuplicated(study$rows$kept)) c("Rows in the data" = length(fit$where) + sum(dropped)),
    stats::setNames(dropped, sprintf("\u2013 %s", gsub("`", "", reasons, fixed = TRUE))),
    stats::setNames(length(fit$where), paste(noun, "analysed")),
    stats::setNames(parts, paste("of these,", names(parts)))[parts > 0 & parts < length(fit$where)]
  )
  heading <- describe_design(fit)
  said <- c("Effect", "Estimand", "Adjusted for", "Models", noun, "Overlap", "Clusters", "Design")
  heading <- heading[!names(heading) %in% c(said, "Weights")]
  c(
    table_block(data.frame(Step = names(counts), Number = with_commas(unname(counts)))),
    text_blocks(paste0(
      c("Of those analysed", names(heading)), ": ",
      c(toString(treatment_of(study)$sizes(study)), heading), "."
    ))
  )
}

# A covariate with many levels could be an identifier, and would fill pages.
most_levels <- 20

listed_covariates <- function(fit) {
  names(Filter(function(x) length(x[["levels"]]) <= most_levels, checked_covariates(fit$study)))
}

unlisted_note <- function(fit) {
  others <- setdiff(names(checked_covariates(fit$study)), listed_covariates(fit))
  if (length(others) > 0) {
    paste0(
      "Not shown, for having more than ", most_levels, " levels: ",
      listing(shown_name(fit, others), Inf), "."
    )
  }
}

baseline_section <- function(fit) {
  has_arms <- treatment_of(fit$study)$has_propensities
  variables <- as.character(listed_covariates(fit))
  table <- if (has_arms) {
    cit_profile(fit, variables, by = "arm")
  } else {
    cit_profile(prune.cit(fit, nsplit = 0), variables)
  }
  cells <- stats::setNames(as.list(table), c("Characteristic", names(table)[-1]))
  if (!has_arms) {
    names(cells)[2] <- "All rows"
    notes <- c(attr(table, "note"), unlisted_note(fit))
    return(table_block(list2DF(cells), "Characteristics of those analysed.", notes))
  }
  # A page has room for six columns. The weighted ones are the second half.
  columns <- seq_along(cells)[-1]
  half <- length(columns) / 2
  page <- if (half > 3) paste((columns - 2) %/% half, (columns - 2) %% half %/% 6) else ""
  pages <- unname(split(columns, page))
  note <- attr(table, "note")
  # Known chances give each arm's rows one weight, which changes nothing.
  is_weighted <- !is_randomised(fit$study)
  if (!is_weighted) {
    pages <- Filter(length, lapply(pages, intersect, columns[seq_len(half)]))
    note <- sub(
      as_sentences(paste("weighted for the", describe_estimand(fit))), "", note, fixed = TRUE
    )
  }
  weighting <- if (is_weighted) ", before and after weighting"
  blocks <- lapply(seq_along(pages), function(i) {
    caption <- if (i == 1) paste0("Characteristics of each arm", weighting, ".")
    table_block(list2DF(cells[c(1, pages[[i]])]), caption)
  })
  c(do.call(c, blocks), text_blocks(c(note, unlisted_note(fit)), "note"))
}

checks_section <- function(fit, options) {
  whole <- cit_diagnostics(prune.cit(fit, nsplit = 0), contrasts = options$contrasts)
  leaves <- sum(is_leaf(fit))
  own <- if (leaves > 1) cit_diagnostics(fit, contrasts = options$contrasts)
  table <- rbind(whole$subgroups, own$subgroups)
  first <- subgroup_cells(fit, table)
  drawn <- if (leaves %in% 2:most_panels) own else whole
  if (!is.null(whole[["lever"]])) {
    return(c(lever_checks(first, table, whole), check_figures(fit, drawn)))
  }
  pair <- function(a, b) paste0(with_commas(whole_rows(a)), "; ", with_commas(whole_rows(b)))
  cells <- c(first, list(
    "Effective sizes" = pair(table$ess_treated, table$ess_control),
    Propensities = sprintf("%.3f to %.3f", table$propensity_min, table$propensity_max),
    "Largest SMD" = two_places(table$smd_before),
    "Largest SMD, weighted" = two_places(table$smd_after)
  ))
  cells$Propensities[is.na(table$propensity_min)] <- "-"
  c(
    paragraph_block(describe_checks(fit, table)),
    table_block(list2DF(cells), "Overlap and balance.", labels = length(first), paste(
      "An effective size is the number of equally weighted rows that an arm is worth:",
      if (length(first) > 1) {
        "the first arm, whose chances the propensities are, then the second."
      } else {
        "treated, then control."
      },
      "SMD is a covariate's standardised mean difference between the arms, without its sign.",
      whole$weighting$note
    )),
    check_figures(fit, drawn)
  )
}

two_places <- function(x) replace(sprintf("%.2f", x), is.na(x), "-")

# `first`: the cells that name the rows of `table`.
lever_checks <- function(first, table, checks) {
  measures <- only(table, c(
    "variance_left", "compliance", "first_stage_f", "correlation_before", "correlation_after"
  ))
  headings <- c(
    variance_left = "Share of the dose's variance left", compliance = "Compliance",
    first_stage_f = "First-stage F", correlation_before = "Largest correlation",
    correlation_after = "Largest correlation, adjusted"
  )
  cells <- c(
    first, list("Effective size" = with_commas(whole_rows(table$ess))),
    stats::setNames(lapply(measures, two_places), headings[names(measures)])
  )
  table_block(list2DF(cells), paste0("The ", checks$lever, ", and its balance."), paste0(
    "A correlation is that of a covariate with the ", checks$lever, ", without its sign. ",
    checks$weighting$note
  ), length(first))
}

describe_checks <- function(fit, table) {
  places <- function(marked) {
    nodes <- unique(table$node[which(marked)])
    others <- setdiff(nodes, 1)
    listing(c(if (1 %in% nodes) "the whole sample", sprintf("subgroup %d", others)), 8)
  }
  poor <- places(table$poor_overlap)
  unbalanced <- places(table$smd_after > 0.1)
  c(
    if (nzchar(poor)) {
      paste0(
        "Overlap is poor in ", poor,
        ": weighting leaves an arm under a quarter of its effective size."
      )
    },
    if (nzchar(unbalanced)) {
      paste0(
        "After weighting, some covariate differs between the arms by more than 0.1 standard ",
        "deviations in ", unbalanced, ".",
        if (is_randomised(fit$study)) " Where treatment is randomised, that is due to chance."
      )
    } else if (!all(is.na(table$smd_after))) {
      "After weighting, no covariate differs between the arms by more than 0.1 standard deviations."
    },
    if (isTRUE(fit$overlap[["clipped"]] > 0)) {
      paste0(describe_clipping(fit$overlap, fit$settings$control$clip), ".")
    },
    if (!"propensity" %in% names(used_models(fit))) {
      "The estimates use no weights: these come from a propensity model fitted for the check alone."
    }
  )
}

check_figures <- function(fit, checks) {
  listed <- checked_covariates(fit$study)[listed_covariates(fit)]
  terms <- lapply(Map(balance_columns, listed, shown_name(fit, names(listed))), names)
  checks$balance <- checks$balance[checks$balance$covariate %in% unlist(terms), ]
  terms <- length(unique(checks$balance$covariate[!is.na(checks$balance$before)]))
  panels <- nrow(checks$weighting$leaves)
  several <- length(checks$weighting$arms) > 2
  is_weighted <- is.null(checks[["lever"]])
  balance <- paste("Balance before and after", if (is_weighted) "weighting." else "adjustment.")
  c(
    if (is_weighted && !is_randomised(fit$study)) {
      figure_block(
        plot.cit_diagnostics(checks, "overlap", main = ""), "Overlap of the propensities.",
        1.6 + 1.7 * if (several) panels else ceiling(panels / 3)
      )
    },
    if (terms > 0) {
      figure_block(
        plot.cit_diagnostics(checks, "balance", main = ""),
        paste(c(balance, unlisted_note(fit)), collapse = " "),
        2.2 + 0.17 * min(terms, 25)
      )
    },
    if (!is.null(checks[["followed"]]) && sum(is_leaf(fit)) <= most_panels) {
      figure_block(plot.cit(fit, "followed", main = ""), "The people still followed.", 4.5)
    }
  )
}

software_section <- function(fit, has_sensitivity) {
  named <- function(versions) listing(paste(names(versions), versions))
  now <- software_versions(NULL)
  made <- fit[["versions"]]
  c(
    paragraph_block(
      if (is.null(made)) {
        "The fit was saved by an earlier release of causalit, which did not record its versions."
      } else {
        paste0("The analysis used ", named(made), ".")
      },
      if (!identical(made[names(now)], now)) paste0("This report used ", named(now), ".")
    ),
    text_blocks(c(
      paste(
        "Yang J, Dahabreh IJ, Steingrimsson JA (2022). Causal interaction trees: finding subgroups",
        "with heterogeneous treatment effects in observational data. Biometrics 78, 624-635.",
        "doi:10.1111/biom.13432"
      ),
      if (has_sensitivity) {
        paste(
          "Chernozhukov V, Cinelli C, Newey W, Sharma A, Syrgkanis V (2022). Long story short:",
          "omitted variable bias in causal machine learning. NBER Working Paper 30302."
        )
      }
    ))
  )
}
