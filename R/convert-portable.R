# A fit in the terms that other tree packages share: a model frame of numbers and factors, and
# splits of its columns.

# The fit as it describes the one contrast that a converted tree can hold.
choose_contrast <- function(fit, contrast) {
  if (!has_several_arms(fit$study)) {
    if (!is.null(contrast)) abort("argument", "`contrast` serves only a fit with several arms.")
    return(fit)
  }
  names <- contrast_names(fit, "pairwise")
  if (!is_string(contrast) || !contrast %in% names) {
    abort(
      "argument", "A converted tree holds one effect for each node, but this fit has ",
      arm_count(fit$study), " arms. Set `contrast` to one of ", listing(in_quotes(names), 10), "."
    )
  }
  contrast_views(fit, "pairwise")[[match(contrast, names)]]
}

# A fit's splits, and the model frame that they refer to. `env`: environment in which to find
# functions that the formula called. Returns a list. `data` has the fitted effect, each variable
# split on, and for each an indicator of its missing values; its `terms` compute these from new
# data. Each of `splits` has a `column`, a `cut` or `levels_left`, the column's `indicator`, and
# `missing_left`.
portable_tree <- function(fit, env) {
  tree <- selected_tree(fit)
  used <- sort(unique(tree$variable))
  covariates <- split_covariates(fit$study)[used]
  columns <- lapply(covariates, function(covariate) portable_column(covariate$values, covariate))
  data <- c(list(fit$frame$yval[fit$where]), columns, lapply(columns, missing_indicator))
  names <- make.unique(c(names(columns), sprintf("%s missing", names(columns)), "effect"))
  names(data) <- c(names[length(names)], names[-length(names)])

  splits <- lapply(which(!is.na(tree$variable)), function(i) {
    j <- match(tree$variable[i], used)
    split <- list(
      column = 1L + j, indicator = 1L + j + length(used), missing_left = tree$missing_left[i]
    )
    if (is_categorical(covariates[[j]])) {
      split$levels_left <- levels_going_left(tree, i, covariates[[j]])
    } else {
      split$cut <- tree$cut[i]
    }
    if (identical(split$cut, Inf) || (is.null(split$cut) && all(split$levels_left))) {
      split[c("column", "levels_left", "cut")] <- list(split$indicator, c(TRUE, FALSE), NULL)
    }
    split
  })
  terms <- portable_terms(names(data), covariates, topenv(env))
  list(data = structure(list2DF(data), terms = terms), splits = splits)
}

portable_column <- function(values, covariate) {
  if (is_categorical(covariate)) factor(covariate$levels[values], covariate$levels) else values
}

missing_indicator <- function(column) factor(is.na(column), c(FALSE, TRUE), c("no", "yes"))

# Terms that read new data through this package's input layer.
portable_terms <- function(names, covariates, env) {
  symbols <- lapply(names, as.name)
  terms <- stats::terms(sum_formula(symbols[[1]], symbols[-1], baseenv()))
  readers <- unname(Map(function(covariate, name) {
    covariate$values <- NULL
    inputs <- sapply(covariate$recipe$columns, as.name, simplify = FALSE)
    bquote(.(read_portable)(.(as.call(c(list, inputs))), .(covariate), .(name), .(env)))
  }, covariates, names(covariates)))
  indicators <- lapply(readers, function(reader) as.call(list(missing_indicator, reader)))
  attr(terms, "predvars") <- as.call(c(quote(list), symbols[1], readers, indicators))
  terms
}

# One column of the model frame, for new data. `inputs`: the columns that it is computed from.
read_portable <- function(inputs, covariate, name, env) {
  covariates <- stats::setNames(list(covariate), name)
  values <- withCallingHandlers(
    read_new_covariates(covariates, as_columns(inputs, "newdata"), env)[[1]],
    causalit_warning_unseen_level = function(condition) {
      abort(
        "column", in_ticks(name), " has levels that the fit never saw, which a converted tree ",
        "cannot place. Predict from the fit itself."
      )
    }
  )
  portable_column(values, covariate)
}
