# The design of a model that the user gave as a formula.

#' Build a model from its formula
#'
#' @param formula A formula.
#' @param role String: "propensity" or "outcome".
#' @param study List: the study, all but its models.
#' @param source List: as in `read_models()`.
#' @noRd
formula_model <- function(formula, role, study, source) {
  terms <- model_terms(formula, role, study, source$dot)
  variables <- as.list(attr(terms, "variables"))[-1]
  treatment <- study$treatment$name
  size <- length(study$y)
  evaluate_under <- function(expression, arm) {
    columns <- source$columns
    # Rows that are not used need some arm, for the term to be computed on whole columns.
    columns[[treatment]] <- numeric(attr(columns, "size"))
    columns[[treatment]][study$rows$kept] <- arm
    take_rows(evaluate_term(expression, columns, environment(formula)), source$kept)
  }
  versions <- lapply(variables, function(expression) {
    name <- term_name(expression)
    observed <- model_variable(
      evaluate_under(expression, study$arm), name, is_explicit_factor(expression)
    )
    if (!treatment %in% all.vars(expression)) {
      return(list(observed, observed))
    }
    counterfactual <- lapply(0:1, function(arm) {
      as_like(evaluate_under(expression, arm), observed, name)
    })
    check_counterfactuals(counterfactual, observed, study$arm, name, treatment)
    counterfactual
  })
  check_model_size(model_width(terms, lapply(versions, `[[`, 1)), size, role)

  by_treatment <- interacts_with(terms, treatment)
  columns_under <- function(arm) {
    frame <- lapply(versions, `[[`, arm + 1)
    absent <- lapply(frame, function(x) if (anyNA(x)) as.double(!stats::complete.cases(x)))
    indicators <- c(absent, lapply(absent[by_treatment], `*`, arm))
    c(
      matrix_columns(terms, lapply(frame, fill_with_mean), size),
      indicators[lengths(indicators) > 0]
    )
  }
  control <- columns_under(0)
  treated <- if (role != "propensity") columns_under(1) else control
  if (role == "outcome" && (identical(control, treated) || length(control) != length(treated))) {
    abort(
      "model", "The `outcome` model does not depend on the treatment ", in_ticks(treatment),
      ", so it would predict no effect. Include it, as in ~ ",
      deparse(as.name(treatment), backtick = TRUE), " * (x1 + x2)."
    )
  }
  intercept <- attr(terms, "intercept") == 1
  if (length(control) == 0 && !intercept) {
    abort("model", "The ", in_ticks(role), " model has no terms.")
  }
  list(
    kind = "formula", label = deparse1(call("~", formula[[length(formula)]])),
    variables = setdiff(all.vars(attr(terms, "variables")), treatment),
    has_missing = any(vapply(versions, function(x) anyNA(x[[1]]) || anyNA(levels(x[[1]])), NA)),
    covariates = extra_covariates(variables, versions, study),
    design = list(control = control, treated = treated, intercept = intercept, by_arm = FALSE)
  )
}

#' A model's variables that are not among the study's covariates, for checks of balance
#'
#' @param variables List of symbols and calls.
#' @param versions List: for each, its values under each arm.
#' @inheritParams formula_model
#' @noRd
extra_covariates <- function(variables, versions, study) {
  values <- stats::setNames(lapply(versions, `[[`, 1), vapply(variables, term_name, ""))
  has_treatment <- vapply(variables, function(x) study$treatment$name %in% all.vars(x), NA)
  extra <- values[!has_treatment & !names(values) %in% names(study$covariates)]
  lapply(Filter(Negate(is.matrix), extra), function(x) {
    list(kind = covariate_kind(x), levels = levels(x), values = as.double(x))
  })
}

#' A model formula's terms, without a response or anything taken away
#'
#' @inheritParams formula_model
#' @param dot Character vector: the columns that `.` stands for.
#' @noRd
model_terms <- function(formula, role, study, dot) {
  response <- if (role == "outcome") study$outcome$name else study$treatment$name
  if (length(formula) == 3) {
    if (term_name(formula[[2]]) != response) {
      abort(
        "model", in_ticks(role), " must be one-sided, or have ", in_ticks(response), " on its left."
      )
    }
    formula[[2]] <- NULL
  }
  terms <- expand_terms(formula, dot, role)
  factors <- attr(terms, "factors")
  used <- if (length(factors) > 0) rowSums(factors) > 0 else logical()
  attr(terms, "variables") <- attr(terms, "variables")[c(1, 1 + which(used))]
  if (any(used)) attr(terms, "factors") <- factors[used, , drop = FALSE]
  forbidden <- c(study$outcome$name, if (role == "propensity") study$treatment$name)
  found <- intersect(forbidden, all.vars(attr(terms, "variables")))
  if (length(found) > 0) {
    abort(
      "model", "The ", in_ticks(role), " model cannot have ", in_ticks(found[1]), " as a covariate."
    )
  }
  terms
}

#' Check one variable of a model
#'
#' @param x A plain column, or a numeric matrix such as a spline basis.
#' @param name String.
#' @param trusted Logical: as in `as_categories()`.
#' @return Numbers, or a factor in which missing is a level.
#' @noRd
model_variable <- function(x, name, trusted) {
  if (is.matrix(x) && is.numeric(x)) {
    return(matrix(as_numbers(x, name), nrow(x)))
  }
  covariate <- read_covariate(x, name, trusted)
  if (!is_categorical(covariate)) {
    return(covariate$values)
  }
  addNA(factor(covariate$levels[covariate$values], covariate$levels), ifany = TRUE)
}

#' @param x A plain column.
#' @param observed Numeric vector or factor: the term as observed.
#' @param name String.
#' @noRd
as_like <- function(x, observed, name) {
  if (is.factor(observed)) {
    factor(x, levels(observed), exclude = NULL)
  } else {
    model_variable(x, name, TRUE)
  }
}

#' Refuse a term that setting the treatment would get wrong
#'
#' @param counterfactual List of the term's values under control and under treatment.
#' @param observed Its values under the treatment received.
#' @param arm Integer vector: that treatment.
#' @param name,treatment Strings.
#' @noRd
check_counterfactuals <- function(counterfactual, observed, arm, name, treatment) {
  agrees <- vapply(0:1, function(a) {
    isTRUE(all.equal(take_rows(counterfactual[[a + 1]], arm == a), take_rows(observed, arm == a)))
  }, NA)
  unseen <- is.factor(observed) && any(vapply(counterfactual, anyNA, NA))
  if (!all(agrees) || unseen || identical(counterfactual[[1]], counterfactual[[2]])) {
    abort(
      "model", "The term ", in_ticks(name), " cannot be computed with the treatment set to each ",
      "arm. In a model formula ", in_ticks(treatment),
      " is 1 for treated and 0 for control; use it directly."
    )
  }
}

#' At most this many columns, known before any is built.
#'
#' @param terms A `terms` object.
#' @param frame List: the values of its variables.
#' @noRd
model_width <- function(terms, frame) {
  if (length(frame) == 0) {
    return(1)
  }
  widths <- vapply(frame, function(x) if (is.factor(x)) nlevels(x) else NCOL(x), 0)
  1 + sum(apply(attr(terms, "factors") > 0, 2, function(included) prod(widths[included])))
}

#' For each variable, whether some term holds it together with the treatment.
#'
#' @param terms A `terms` object.
#' @param treatment String.
#' @noRd
interacts_with <- function(terms, treatment) {
  variables <- as.list(attr(terms, "variables"))[-1]
  if (length(variables) == 0) {
    return(logical())
  }
  included <- attr(terms, "factors") > 0
  has_treatment <- vapply(variables, function(x) treatment %in% all.vars(x), NA)
  drop(included %*% colSums(included & has_treatment)) > 0
}

#' The columns of a model matrix, less its intercept
#'
#' @param terms A `terms` object.
#' @param frame List: the values of its variables, with nothing missing.
#' @param size Integer: the number of rows.
#' @noRd
matrix_columns <- function(terms, frame, size) {
  frame <- lapply(frame, function(x) if (nlevels(x) == 1) rep(1, size) else x)
  # Neutral names spare model.matrix() from matching the user's.
  names(frame) <- sprintf("v%d", seq_along(frame))
  attr(terms, "variables") <- as.call(lapply(c("list", names(frame)), as.name))
  contrasts <- lapply(Filter(is.factor, frame), function(x) "contr.treatment")
  frame <- structure(frame, class = "data.frame", row.names = c(NA, -size), terms = terms)
  matrix <- stats::model.matrix(terms, frame, if (length(contrasts) > 0) contrasts)
  wanted <- which(attr(matrix, "assign") > 0)
  dimnames(matrix) <- NULL
  lapply(wanted, function(j) matrix[, j])
}
