# A projection's effects in new rows, and the band around them.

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
  projection <- check_projection(projection)
  loadings <- unname(x) %*% projection$map
  do.call(rbind, lapply(seq_along(projection$sets), function(j) {
    data.frame(
      banded_estimates(projection$sets[[j]], loadings, level, simultaneous, projection$bounds),
      projection$rows[rep(j * ncol(x), nrow(x)), -1, drop = FALSE],
      row.names = NULL
    )
  }))
}
