# How strong the measured covariates are, on the scale of a missed confounder.

# Returns a named list with, for each benchmark, the columns of the data that it leaves out.
read_benchmarks <- function(fit, benchmark) {
  sets <- if (is.character(benchmark) || is.list(benchmark)) as.list(benchmark)
  is_names <- function(x) is.character(x) && length(x) > 0 && !anyNA(x)
  if (!is.null(benchmark) && (length(sets) == 0 || !all(vapply(sets, is_names, NA)))) {
    refuse(benchmark, "benchmark", "the names of covariates, or a list of groups of them")
  }
  models <- fit$study$models
  if (length(sets) > 0 && any(vapply(models, is_supplied, NA))) {
    abort(
      "unsupported", "`benchmark` cannot be used with ready predictions: they cannot be made ",
      "again without a covariate. Use `strength`, or fit with a formula or a learner."
    )
  }
  inputs <- lapply(fit$study$covariates, function(covariate) covariate$recipe$columns)
  adjusted <- unlist(lapply(models, function(model) {
    if (model$kind == "formula") model$variables else inputs
  }))
  columns <- lapply(sets, function(set) {
    unique(unlist(lapply(as_utf8(set), function(name) {
      own <- if (name %in% adjusted) name else intersect(inputs[[name]], adjusted)
      if (length(own) == 0) {
        abort(
          "argument", "`benchmark` has ", in_ticks(name), ", which the fit's models do not use.",
          if (length(adjusted) > 0) did_you_mean(name, unique(adjusted))
        )
      }
      own
    })))
  })
  names <- names(sets) %||% character(length(sets))
  shown <- vapply(sets, function(set) listing(shown_name(fit, set)), "")
  names(columns) <- ifelse(is.na(names) | !nzchar(names), shown, names)
  columns[!duplicated(names(columns))]
}

# A study whose models see nothing that is computed from some columns.
without_columns <- function(study, columns) {
  uses <- vapply(study$covariates, function(x) any(x$recipe$columns %in% columns), NA)
  study$n_split <- sum(!uses[seq_len(study$n_split)])
  study$covariates <- study$covariates[!uses]
  for (role in names(Filter(function(model) model$kind == "formula", study$models))) {
    terms <- used_terms(eval(call("~", study$blueprint$models[[role]]$expression), baseenv()), role)
    variables <- as.list(attr(terms, "variables"))[-1]
    uses <- vapply(variables, function(code) any(as_utf8(all.vars(code)) %in% columns), NA)
    if (!any(uses)) next
    dropped <- c(
      labels(terms)[colSums(attr(terms, "factors")[uses, , drop = FALSE]) > 0],
      paste(vapply(variables[uses], term_name, ""), "missing")
    )
    # A term's further columns have a number after its name.
    numbered <- setdiff(labels(terms), dropped)
    study$models[[role]]$design$under <- lapply(study$models[[role]]$design$under, function(x) {
      stem <- ifelse(names(x) %in% numbered, names(x), sub("[.][0-9]+$", "", names(x)))
      x[!names(x) %in% dropped & !stem %in% dropped]
    })
    study$models[[role]]$design$intercept <- TRUE
  }
  study
}

# For each benchmark, a matrix with a row for each of `views`: the shares of the `outcome`'s
# residual variance and of the `treatment` weights' that it explains. `fit` is cross-fitted.
benchmark_strengths <- function(fit, benchmarks, views, env) {
  study <- study_with_learners(fit, env)
  # The models are fitted on the same folds with and without the covariate.
  parts_without <- function(columns) {
    fewer <- without_columns(study, columns)
    residual_parts(suppressWarnings(
      estimate_again(fit, fewer, kept = "completed", report = FALSE), classes = "causalit_warning"
    ))
  }
  delayedAssign("long", parts_without(character()))
  lapply(benchmarks, function(columns) {
    short <- parts_without(columns)
    t(vapply(views, explained_shares, c(outcome = 0, treatment = 0), long, short))
  })
}

# What a covariate explains is the mean square of what it changes. Unlike a difference of two mean
# squares, that cannot be 0 or less by chance.
explained_shares <- function(fit, long, short) {
  weight <- long$weight * (long$arm %in% fit$contrast)
  outcome <- sum(weight * (long$residual - short$residual)^2) / sum(weight * long$residual^2)
  # A ratio weighs the control arm by itself.
  ratio <- if (is_ratio(fit) && isTRUE(fit$frame$yval[1] > 0)) fit$frame$yval[1] else 1
  weight <- weight * ifelse(long$arm == fit$contrast[["versus"]], ratio^2, 1)
  relative <- function(parts) parts$balancing / sum(parts$weight * parts$population)
  gain <- sum(weight * (relative(long) - relative(short))^2)
  c(outcome = min(outcome, 1), treatment = gain / (gain + sum(weight * relative(short)^2)))
}
