# A projection's terms: their columns in the fit's rows.

# Read a projection's formula. Rows with the same terms share a cell. Returns a list: the `rows` of
# the study, and the `cell` of each; `x`, a sparse model matrix of the cells, with its columns'
# `names`; the model `frame`; and the `recipe`, which is plain data and gives the matrix for other
# rows. If every cell has an effect of its own, `by_group` turns those into the coefficients, and
# `labels` names the cells.
projection_design <- function(fit, formula, data) {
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
  levels <- stats::.getXlevels(terms, frame)
  for (name in names(Filter(is.character, frame))) frame[[name]] <- factor(frame[[name]])
  matrix_of <- function(at) {
    with_context(stats::model.matrix(terms, frame[at, , drop = FALSE]), "formula", context)
  }
  x <- matrix_of(seq_len(min(1, nrow(frame))))
  check_projection_size(ncol(x), terms, nrow(frame), length(rows))
  design <- c(cell_matrix(frame, matrix_of, colnames(x)), list(rows = rows, frame = frame))
  environment(terms) <- baseenv()
  design$recipe <- list(
    terms = terms, constants = constants, levels = levels, coding = attr(x, "contrasts"),
    columns = columns[rows, , drop = FALSE], by_row = TRUE
  )
  design$recipe$by_row <- is_computed_by_row(design$recipe, matrix_of, environment(formula))
  design
}

# The cells of a model frame, and their matrix. It is made in pieces, since most of it may be 0.
cell_matrix <- function(frame, matrix_of, names) {
  columns <- unlist(recursive = FALSE, lapply(frame, function(column) {
    if (is.matrix(column)) asplit(unclass(column), 2) else list(unclass(column))
  }))
  cell <- first_seen(row_groups(columns, seq_len(nrow(frame))))
  first <- which(!duplicated(cell))
  pieces <- split(first, (seq_along(first) * length(names)) %/% 1e6)
  x <- sparse_bind(lapply(pieces, function(at) as_sparse(matrix_of(at))), stack = TRUE)
  infinite <- names[unique(x$column[!is.finite(x$value)])]
  if (length(infinite) > 0) {
    abort("formula", "`formula` has infinite values in ", listing(in_ticks(infinite)), ".")
  }
  cells <- list(cell = cell, x = x, names = names)
  decomposition <- if (x$height == x$width) qr(as_dense(x))
  if (identical(decomposition$rank, x$width)) {
    cells$by_group <- solve.qr(decomposition)
    values <- lapply(frame[first, , drop = FALSE], function(column) {
      if (is.matrix(column)) paste("value", seq_along(first)) else format(column, justify = "none")
    })
    cells$labels <- do.call(paste, c(Map(paste, names(values), "=", values), sep = " & "))
    if (length(values) == 0) cells$labels <- "all rows"
  }
  cells
}

# What the fit's models must know of a projection's terms. A variable that makes groups is read as
# for planned subgroups, and of any other the columns are taken as they are.
projection_variables <- function(fit, plan, design, data) {
  read <- function(expression) {
    is_group <- function(values) {
      is_few <- length(unique(values)) <= most_group_values[[1 + is.factor(values)]]
      is.null(dim(values)) && is_few && (!is.numeric(values) || !is.null(design$by_group))
    }
    if (is_group(design$frame[[deparse1(expression)]] %||% matrix(0))) {
      return(grouping_variables(fit, list(expression), data, plan$env, "formula"))
    }
    columns <- lapply(intersect(all.vars(expression), names(design$recipe$columns)), as.name)
    covariates <- planned_covariates(fit, columns, data, plan$env, "formula")
    lapply(seq_along(columns), function(j) {
      c(term_variable(columns[[j]], covariates[[j]]), list(covariate = covariates[j]))
    })
  }
  variables <- unlist(lapply(plan$expressions, read), recursive = FALSE)
  variables[!duplicated(vapply(variables, `[[`, "", "name"))]
}

projection_columns <- function(fit, formula, data) {
  study <- fit$study
  known <- c(
    names(study$covariates), study$treatment$name, all.vars(study$outcome$expression),
    if (!is.null(data)) names(respell(as_columns(data, "data"), all.vars(formula)))
  )
  names <- intersect(all.vars(formula), known)
  symbols <- lapply(names, as.name)
  covariates <- planned_covariates(fit, symbols, data, environment(formula), "formula")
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

check_projection_size <- function(width, terms, height, size) {
  problem <- if (!is.null(attr(terms, "offset"))) {
    "has an offset, which a projection cannot use"
  } else if (width == 0) {
    "has no terms"
  } else if (height != size) {
    "does not give one value for each of the fit's rows"
  } else if (height < 10 * width) {
    paste0(
      "has ", counted(width, "coefficient"), " for ", counted(height, "complete row"),
      ". Each needs ten rows"
    )
  }
  if (!is.null(problem)) abort("formula", "`formula` ", problem, ".")
}

# Whether rows get the same terms on their own as among all, unlike with `I(age - mean(age))`.
is_computed_by_row <- function(recipe, matrix_of, env) {
  extremes <- unique(unlist(lapply(recipe$columns, function(column) {
    values <- if (is.character(column)) first_seen(column) else xtfrm(column)
    c(which.min(values), which.max(values))
  })))
  some <- seq_len(min(500, nrow(recipe$columns) %/% 3))
  all(vapply(c(list(some), lapply(utils::head(extremes, 8), rep, 2)), function(rows) {
    alone <- tryCatch(
      suppressWarnings(projection_matrix(recipe, recipe$columns[rows, , drop = FALSE], env)),
      causalit_error = function(condition) NULL
    )
    isTRUE(all.equal(c(alone), c(matrix_of(rows))))
  }, NA))
}
