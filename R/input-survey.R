# A design object of the survey package, given as `data`.

is_survey_design <- function(data) inherits(data, c("survey.design", "svyrep.design"))

is_replicated <- function(design) inherits(design, "svyrep.design")

survey_weights <- function(design) {
  as.double(unlist(if (is_replicated(design)) design$pweights else 1 / design$prob, FALSE, FALSE))
}

# A design's data frame.
survey_table <- function(design) {
  need_package("survey", "A survey design as `data`")
  if (!inherits(design, c("survey.design2", "svyrep.design", "pps")) ||
        !is.data.frame(design[["variables"]])) {
    abort(
      "survey", "A survey design of class ", class(design)[1], " cannot be read. It must come ",
      "from svydesign(), svrepdesign() or as.svrepdesign(), with a data frame as its data. ",
      "Otherwise give that data frame, and name its `weights`, `cluster` and `strata`."
    )
  }
  design$variables
}

# Let a design object stand for the arguments `weights`, `cluster` and `strata`. `given`: the
# arguments that have a value for each row, from `find_column()`.
with_survey <- function(given, data, old = NULL) {
  design <- attr(data, "survey")
  if (is.null(design)) {
    if (!is.null(old[["survey"]])) {
      abort(
        "survey", "The fit was made from a survey design, so `data` must be one too. A data frame ",
        "does not record its weights, strata and sampling units."
      )
    }
    return(given)
  }
  arguments <- c("weights", "cluster", "second_cluster", "strata")
  doubled <- intersect(arguments, names(which(lengths(given) > 0)))
  if (length(doubled) > 0 && is.null(old)) {
    abort(
      "survey", "`data` is a survey design, which has its own weights, sampling units and strata. ",
      "Leave out ", listing(in_ticks(setdiff(doubled, "second_cluster"))), ", or put them in the ",
      "design."
    )
  }
  given[arguments] <- NULL
  named <- design_variables(design)
  weights <- list(name = named$weights, values = survey_weights(design))
  c(given, list(weights = weights, survey = list(design = design, columns = named$columns)))
}

# The names of the columns from which a design was made, as far as it remembers them. Returns a
# list: the name of the `weights`, and all the `columns`.
design_variables <- function(design) {
  available <- names(design$variables)
  # Names such as `factor(psu)`, or `SDMVSTRA`.
  parts <- c(names(design[["cluster"]]), names(design[["strata"]]), colnames(design$fpc$popsize))
  weights <- intersect(c(names(design[["allprob"]]), names(design$pweights)), available)
  call <- as.list(design$call)
  written <- call[intersect(names(call), c("id", "ids", "strata", "fpc", "weights", "probs"))]
  formulas <- Filter(function(code) called_name(code) == "~", written)
  columns <- intersect(c(parts, weights, unlist(lapply(formulas, all.vars))), available)
  if (is_replicated(design)) {
    replicates <- stats::weights(design, "replication")
    columns <- c(columns, intersect(colnames(replicates), available))
  }
  list(weights = c(weights, "the design's weights")[1], columns = columns)
}

# The fields of a study that a design object gives, besides its weights.
read_survey <- function(design, rows) {
  fields <- if (is_replicated(design)) replicate_units(design, rows) else first_stage(design, rows)
  fields$survey <- list(
    design = bare_design(design), df = as.double(max(1, survey::degf(design))),
    # The fit must give the same variances in a later session.
    options = options()[grep("^survey\\.", names(options()))]
  )
  fields
}

# The first stage of sampling, which is all that the search allows for.
first_stage <- function(design, rows) {
  strata <- first_seen(design$strata[[1]][rows])
  units <- first_seen(pair_groups(strata, design$cluster[[1]][rows]))
  c(
    if (anyDuplicated(units)) list(cluster = units, cluster_name = names(design$cluster)[1]),
    if (design$has.strata) {
      list(
        strata = strata, stratum_units = as.integer(design$fpc$sampsize[rows, 1]),
        strata_name = names(design$strata)[1]
      )
    }
  )
}

# The sampling units behind replicate weights: rows that every replicate treats alike. Random
# divisions of the rows keep them whole.
replicate_units <- function(design, rows) {
  ratios <- replicate_ratios(design, rows)
  by_pattern <- function(pattern) first_seen(row_groups(asplit(pattern, 2), seq_along(rows)))
  # Calibration blurs all but the zeros.
  units <- if (all(rowSums(ratios == 0) > 0)) by_pattern(ratios == 0) else moving_together(ratios)
  if (is.null(units)) {
    units <- by_pattern(round(ratios, 3))
    warn(
      "survey", "The replicate weights do not show which rows were sampled together, so the folds ",
      "and `honest` may cut through sampling units. The standard errors still allow for them. If ",
      "the survey gives its units and strata, make the design from those."
    )
  }
  if (anyDuplicated(units) && max(units) > 1) {
    list(cluster = units, cluster_name = "the replicate weights")
  }
}

# Number the rows whose weights rise and fall together; NULL if no few patterns account for them. A
# row that no replicate moves was certain to be sampled, and is its own unit.
moving_together <- function(ratios) {
  moves <- ratios - 1
  size <- sqrt(rowSums(moves^2))
  units <- -seq_along(size)
  waiting <- which(size > 1e-8)
  for (unit in seq_len(4 * ncol(moves))) {
    if (length(waiting) == 0) break
    alike <- moves[waiting, , drop = FALSE] %*% moves[waiting[1], ] >
      0.8 * size[waiting] * size[waiting[1]]
    units[waiting[alike]] <- unit
    waiting <- waiting[!alike]
  }
  if (length(waiting) == 0) first_seen(units)
}

# A design as plain data, without its variables or the environments of its formulas.
bare_design <- function(design) {
  kept <- c("svyrep.design", "survey.design2", "pps", "survey.design")
  classes <- intersect(class(design), kept)
  design <- unclass(design)
  design$variables <- list2DF(nrow = nrow(design$variables))
  design$call <- NULL
  for (name in names(Filter(is.data.frame, design))) attr(design[[name]], "terms") <- NULL
  structure(design, class = classes)
}

# Each row's replicate weights over its full-sample weight.
replicate_ratios <- function(design, rows) {
  need_package("survey", "A survey design")
  unname(stats::weights(design, "analysis")[rows, , drop = FALSE] / survey_weights(design)[rows])
}
