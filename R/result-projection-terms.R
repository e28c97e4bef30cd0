# A projection's terms: their columns in the fit's rows and in new ones, and the band around them.

# Read a projection's formula. Returns a list: the model matrix `x`; its `rows` of the study; and
# the `recipe`, which is plain data and gives the matrix for other rows.
projection_design <- function(fit, formula, data) {
  if (!inherits(formula, "formula") || length(formula) != 2 || "." %in% all.vars(formula)) {
    refuse(formula, "formula", "a one-sided formula that names its terms, such as ~ age + sex")
  }
  size <- length(fit$where)
  columns <- projection_columns(fit, formula, data)
  constants <- formula_constants(formula, names(columns), size)
  columns <- list2DF(columns, size)
  context <- "Could not compute the terms of `formula`"
  frame_of <- function(rows) {
    with_context(kind = "formula", context = context, stats::model.frame(
      formula, columns[rows, , drop = FALSE],
      na.action = stats::na.omit, drop.unused.levels = TRUE
    ))
  }
  # poly() refuses missing values, so where it fails they go first.
  rows <- seq_len(size)
  frame <- tryCatch(frame_of(rows), causalit_error = function(condition) NULL)
  if (is.null(frame)) {
    if (ncol(columns) > 0) rows <- which(stats::complete.cases(columns))
    frame <- frame_of(rows)
  }
  rows <- rows[!seq_along(rows) %in% attr(frame, "na.action")]
  terms <- stats::terms(frame)
  x <- with_context(stats::model.matrix(terms, frame), "formula", context)
  check_projection_matrix(x, terms, length(rows))
  environment(terms) <- baseenv()
  recipe <- list(
    terms = terms, constants = constants, levels = stats::.getXlevels(terms, frame),
    coding = attr(x, "contrasts"), columns = columns[rows, , drop = FALSE], by_row = TRUE
  )
  recipe$by_row <- is_computed_by_row(recipe, x, environment(formula))
  list(x = structure(x, dimnames = list(NULL, colnames(x))), rows = rows, recipe = recipe)
}

projection_columns <- function(fit, formula, data) {
  study <- fit$study
  known <- c(
    names(study$covariates), study$treatment$name, all.vars(study$outcome$expression),
    if (!is.null(data)) names(respell(as_columns(data, "data"), all.vars(formula)))
  )
  names <- intersect(all.vars(formula), known)
  # The reader is that of planned subgroups, whose formula is called `by`.
  covariates <- withCallingHandlers(
    planned_covariates(fit, lapply(names, as.name), data, environment(formula)),
    causalit_error = function(condition) {
      condition$message <- gsub("`by`", "`formula`", condition$message, fixed = TRUE)
      stop(condition)
    }
  )
  # A regression would take labelled codes for numbers.
  lapply(stats::setNames(covariates, names), function(covariate) {
    column <- original_column(covariate)
    if (is_labelled(column)) decode_covariate(covariate) else column
  })
}

# The values, such as knots, that a formula takes from its environment.
formula_constants <- function(formula, known, size) {
  names <- setdiff(free_symbols(formula[[2]]), known)
  values <- lapply(stats::setNames(nm = names), get0, envir = environment(formula))
  bare <- vapply(as.list(attr(stats::terms(formula), "variables"))[-1], deparse1, "")
  is_constant <- vapply(values, function(x) !is.null(x) && is.atomic(x) && length(x) < size, NA)
  unknown <- names[!is_constant | names %in% bare]
  if (length(unknown) > 0) {
    abort(
      "column", "`formula` uses ", in_ticks(unknown[1]), ", which is not among the fit's ",
      "covariates. If it is a column of the data that the fit was given, pass those as `data`."
    )
  }
  values
}

check_projection_matrix <- function(x, terms, size) {
  problem <- if (!is.null(attr(terms, "offset"))) {
    "has an offset, which a projection cannot use"
  } else if (ncol(x) == 0) {
    "has no terms"
  } else if (nrow(x) != size) {
    "does not give one value for each of the fit's rows"
  } else if (nrow(x) < 10 * ncol(x)) {
    paste0(
      "has ", counted(ncol(x), "coefficient"), " for ", counted(nrow(x), "complete row"),
      ". Each needs ten rows"
    )
  } else if (!all(is.finite(x))) {
    paste("has infinite values in", listing(in_ticks(colnames(x)[colSums(!is.finite(x)) > 0])))
  }
  if (!is.null(problem)) abort("formula", "`formula` ", problem, ".")
}

# Whether rows get the same terms on their own as among all, unlike with `I(age - mean(age))`.
is_computed_by_row <- function(recipe, x, env) {
  extremes <- unique(c(apply(x, 2, which.min), apply(x, 2, which.max)))
  trials <- c(list(seq_len(nrow(x) %/% 3)), lapply(utils::head(extremes, 6), rep, 2))
  all(vapply(trials, function(rows) {
    alone <- tryCatch(
      suppressWarnings(projection_matrix(recipe, recipe$columns[rows, , drop = FALSE], env)),
      causalit_error = function(condition) NULL
    )
    isTRUE(all.equal(c(alone), c(x[rows, ])))
  }, NA))
}

# The terms of other rows, with NA where a value is missing.
projection_matrix <- function(recipe, newdata, env) {
  if (!recipe$by_row) {
    abort(
      "formula", "The terms cannot be computed for new data, because a row's value depends on ",
      "more than that row. Write out the numbers, as in I(age - 60) or cut(age, c(0, 50, 65, Inf))."
    )
  }
  data <- as_columns(newdata, "newdata")
  absent <- setdiff(names(recipe$columns), names(data))
  if (length(absent) > 0) abort("column", "`newdata` lacks ", listing(in_ticks(absent)), ".")
  columns <- Map(
    like_column, plain_columns(data, names(recipe$columns))[names(recipe$columns)], recipe$columns,
    names(recipe$columns)
  )
  terms <- recipe$terms
  environment(terms) <- list2env(as.list(recipe$constants), parent = env)
  with_context(kind = "column", context = "Could not compute the terms for `newdata`", {
    frame <- stats::model.frame(
      terms, list2DF(columns, attr(data, "size")),
      na.action = stats::na.pass, xlev = recipe$levels
    )
    stats::model.matrix(terms, frame, contrasts.arg = recipe$coding)
  })
}

# Read a new column as the fit's was read.
like_column <- function(x, known, name) {
  x <- as_type(x, column_type(known), name)
  if ((is.factor(x) || is.character(x)) && !all(x %in% known | is.na(x))) {
    abort("column", "In `newdata`, ", in_ticks(name), " has a level that the fit never saw.")
  }
  x
}

#' @rdname cit_projection
#' @export
predict.cit_projection <- function(object, newdata = NULL,
                                   interval = c("none", "confidence", "simultaneous"),
                                   level = 0.95, ...) {
  check_dots(..., .caller = "predict")
  interval <- check_choice(interval, "interval", c("none", "confidence", "simultaneous"))
  recipe <- object$design
  if (is.null(newdata)) recipe$by_row <- TRUE
  x <- projection_matrix(recipe, newdata %||% recipe$columns, parent.frame())
  table <- projected_effects(object, x, check_level(level), interval == "simultaneous")
  contrasts <- unique(row_contrasts(object$rows))
  if (interval != "none") {
    table
  } else if (length(contrasts) == 1) {
    table$estimate
  } else {
    matrix(table$estimate, ncol = length(contrasts), dimnames = list(NULL, contrasts))
  }
}

# Returns a data frame with those rows for each contrast in turn.
projected_effects <- function(projection, x, level, simultaneous) {
  x <- unname(x)
  blocks <- matrix(seq_along(projection$coefficients), ncol(x))
  do.call(rbind, lapply(seq_len(ncol(blocks)), function(block) {
    own <- blocks[, block]
    covariance <- projection$covariance[own, own, drop = FALSE]
    estimate <- drop(x %*% projection$coefficients[own])
    se <- sqrt(pmax(rowSums((x %*% covariance) * x), 0))
    df <- projection_freedom(projection$weights[[block]], x)
    chance <- (1 + level) / 2
    if (simultaneous && any(se > 0, na.rm = TRUE)) {
      usual <- stats::median(df)
      scaled <- (x / se)[which(se > 0), , drop = FALSE]
      chance <- stats::pt(band_multiplier(scaled, covariance, usual, level), usual)
    }
    margin <- se * stats::qt(chance, df)
    data.frame(
      estimate = estimate, std.error = se, conf.low = estimate - margin,
      conf.high = estimate + margin, projection$rows[rep(own[1], nrow(x)), -1, drop = FALSE],
      row.names = NULL
    )
  }))
}

# How many standard errors cover all rows at once. It is the least of three bounds: Bonferroni's,
# Scheffe's, and that from the length of a path through the rows, which is nearly exact for a curve
# whose points are in order. `x`: the rows' terms, each over its standard error.
band_multiplier <- function(x, covariance, df, level) {
  x <- unique(x)
  single <- stats::qt((1 + level) / 2, df)
  if (nrow(x) < 2) {
    return(single)
  }
  correlation <- rowSums((x[-1, , drop = FALSE] %*% covariance) * x[-nrow(x), , drop = FALSE])
  path <- sum(acos(pmin(abs(correlation), 1)))
  missed <- function(t) {
    2 * stats::pt(-t, df) + path / pi * exp(-df / 2 * log1p(t^2 / df)) - (1 - level)
  }
  others <- min(
    stats::qt(1 - (1 - level) / 2 / nrow(x), df), sqrt(ncol(x) * stats::qf(level, ncol(x), df))
  )
  if (missed(others) >= 0) others else stats::uniroot(missed, c(0, others), tol = 1e-8)$root
}
