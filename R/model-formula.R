# The design of a model that the user gave as a formula.

# Build a model from its formula. `plan`: list from `plan_model()`. The default replaces one that is
# too large, and not used.
formula_model <- function(plan, study, source) {
  role <- plan$role
  observed <- if (!is.null(plan)) {
    tryCatch(
      observed_variables(plan, study, source),
      causalit_error_limit = function(condition) if (plan$is_used) stop(condition)
    )
  }
  if (is.null(observed)) {
    return(unclass(learner_glm()))
  }
  arms <- seq_len(arm_count(study)) - 1L
  columns_under <- function(arm) {
    frame <- observed
    for (j in which(plan$has_treatment)) frame[[j]] <- counterfactual[[j]][[arm + 1]]
    design_matrix(plan, frame, rep(arm, length(study$arm)), arms)
  }
  counterfactual <- Map(function(expression, name, observed, has_treatment) {
    if (has_treatment) {
      versions <- lapply(arms, function(arm) {
        as_like(evaluate_under(expression, arm, plan, study, source), observed, name)
      })
      check_counterfactuals(versions, observed, study$arm, name, plan$treatment)
      versions
    }
  }, plan$variables, names(plan$variables), observed, plan$has_treatment)
  under <- rep(list(columns_under(0L)), length(arms))
  if (role == "outcome") under[-1] <- lapply(arms[-1], columns_under)
  if (role == "outcome" && (are_all_same(under) || !are_all_same(lengths(under)))) {
    abort(
      "model", "The `outcome` model does not depend on the treatment ", in_ticks(plan$treatment),
      ", so it would predict no effect. Include it, as in ~ ", as_code(plan$treatment),
      " * (x1 + x2)."
    )
  }
  intercept <- attr(plan$terms, "intercept") == 1
  if (length(under[[1]]) == 0 && !intercept) {
    abort("model", "The ", in_ticks(role), " model has no terms.")
  }
  symbols <- setdiff(all.vars(attr(plan$terms, "variables")), plan$treatment)
  list(
    kind = "formula", label = plan$label,
    variables = as_spelt(setdiff(symbols, names(plan$recipe$constants)), source$columns),
    has_missing = any(vapply(observed, function(x) anyNA(x) || anyNA(levels(x)), NA)),
    covariates = extra_covariates(observed[!plan$has_treatment], study, source),
    symbols = formula_symbols(plan, source),
    design = list(under = under, intercept = intercept, by_arm = FALSE)
  )
}

# The columns behind each of a model's variables that do not involve the treatment.
formula_symbols <- function(plan, source) {
  symbols <- lapply(plan$variables[!plan$has_treatment], function(expression) {
    setdiff(all.vars(expression), names(plan$recipe$constants))
  })
  stats::setNames(symbols, as_spelt(names(symbols), source$columns))
}

are_all_same <- function(x) all(vapply(x, identical, NA, x[[1]]))

# The columns of the model for who is censored or lost, at the treatment received.
censoring_model <- function(plan, study, source) {
  observed <- observed_variables(plan, study, source)
  arms <- seq_len(arm_count(study)) - 1L
  list(label = plan$label, columns = design_matrix(plan, observed, study$arm, arms))
}

# A model's variables in the rows used.
observed_variables <- function(plan, study, source) {
  observed <- Map(function(expression, name, key, has_treatment) {
    value <- if (has_treatment) {
      evaluate_under(expression, study$arm, plan, study, source)
    } else {
      source$values[[key]]
    }
    model_variable(value, name, has_treatment || is_explicit_factor(expression))
  }, plan$variables, names(plan$variables), plan$keys, plan$has_treatment)
  check_model_size(model_width(plan, observed, arm_count(study)), length(study$arm), plan$role)
  observed
}

# Evaluate a term with the treatment set. `arm`: an arm's number, or one for each row used.
evaluate_under <- function(expression, arm, plan, study, source) {
  columns <- source$columns
  # Rows that are not used need some arm, for the term to be computed on whole columns.
  arm <- replace(numeric(attr(columns, "size")), source$rows$kept, arm)
  if (has_several_arms(study)) arm <- factor(arm_names(study)[arm + 1], arm_names(study))
  columns[[plan$treatment]] <- arm
  evaluate_term(expression, columns, plan$env, source$kept)
}

# A model's columns, with missing values filled and marked.
design_matrix <- function(plan, frame, arm, arms) {
  absent <- lapply(frame, function(x) if (anyNA(x)) as.double(!stats::complete.cases(x)))
  names(absent) <- sprintf("%s missing", names(frame))
  interacting <- absent[interacts_with(plan$terms, plan$treatment)]
  by_arm <- do.call(c, lapply(arms[-1], function(a) lapply(interacting, `*`, arm == a)))
  columns <- c(
    matrix_columns(plan$terms, lapply(frame, fill_with_mean), length(arm)),
    Filter(length, c(absent, by_arm))
  )
  stats::setNames(columns, make.unique(as.character(names(columns))))
}

# A model's variables that are not among the study's covariates, for checks of balance. `values`:
# the variables that do not involve the treatment.
extra_covariates <- function(values, study, source) {
  names(values) <- as_spelt(names(values), source$columns)
  extra <- values[!names(values) %in% c(names(study$covariates), names(study$ignored))]
  lapply(Filter(Negate(is.matrix), extra), function(x) {
    list(kind = covariate_kind(x), levels = levels(x), values = as.double(x))
  })
}

# Check one variable of a model. `x`: a plain column, or a numeric matrix such as a spline basis.
# Returns numbers, or a factor in which missing is a level.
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

as_like <- function(x, observed, name) {
  if (is.factor(observed)) {
    factor(x, levels(observed), exclude = NULL)
  } else {
    model_variable(x, name, TRUE)
  }
}

# Refuse a term that setting the treatment would get wrong.
check_counterfactuals <- function(counterfactual, observed, arm, name, treatment) {
  agrees <- vapply(seq_along(counterfactual) - 1L, function(a) {
    isTRUE(all.equal(take_rows(counterfactual[[a + 1]], arm == a), take_rows(observed, arm == a)))
  }, NA)
  unseen <- is.factor(observed) && any(vapply(counterfactual, anyNA, NA))
  if (!all(agrees) || unseen || are_all_same(counterfactual)) {
    abort(
      "model", "The term ", in_ticks(name), " cannot be computed with the treatment set to each ",
      "arm. In a model formula ", in_ticks(treatment),
      if (length(agrees) > 2) " is a factor of the arms" else " is 1 for treated and 0 for control",
      "; use it directly."
    )
  }
}

# For each variable, whether some term holds it together with the treatment.
interacts_with <- function(terms, treatment) {
  variables <- as.list(attr(terms, "variables"))[-1]
  if (length(variables) == 0) {
    return(logical())
  }
  included <- attr(terms, "factors")
  has_treatment <- vapply(variables, function(x) treatment %in% all.vars(x), NA)
  rowSums(included[, colSums(included[has_treatment, , drop = FALSE]) > 0, drop = FALSE]) > 0
}

# The columns of a model matrix, less its intercept. `frame`: the values of its variables, with
# nothing missing.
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
  names(wanted) <- labels(terms)[attr(matrix, "assign")[wanted]]
  lapply(wanted, function(j) matrix[, j])
}
