# Reading what each arm costs. A policy's `cost` has an element for each arm: numbers; or the names
# of columns, with NA for a free arm; or it is just NA, where each row's cost was given.

# Returns what a policy keeps: its `budget` and `cost`, and any `row_costs` of the fit's rows.
read_budget <- function(budget, cost, data, fit, env) {
  if (!is.null(data) && !is.character(cost)) {
    abort("argument", "`data` is used only to find the columns that `cost` names.")
  }
  if (is.null(budget)) {
    if (is.null(cost)) {
      return(list())
    }
    abort(
      "argument", "`cost` needs a `budget`. To treat only where the benefit outweighs a cost, ",
      "give that cost in the outcome's units as `minimum`."
    )
  }
  budget <- check_number(budget, "budget", 0)
  if (is.null(cost) && budget > 1) {
    refuse(budget, "budget", "a share from 0 to 1 unless there is a `cost`")
  }
  study <- fit$study
  if (is.character(cost)) {
    cost <- costs_by_arm(cost, study, NA)
    list(budget = budget, cost = cost, row_costs = own_cost_columns(cost, study, data, env))
  } else if (length(dim(cost)) < 2 && length(cost) <= arm_count(study)) {
    list(budget = budget, cost = check_costs(costs_by_arm(cost %||% 1, study, 0)))
  } else {
    kept <- study$rows$kept
    sizes <- c(length(unique(kept)) + sum(study$rows$dropped), length(kept))
    costs <- costs_by_row(cost, study, sizes)
    list(
      budget = budget, cost = NA, row_costs = if (nrow(costs) == sizes[1]) costs[kept, ] else costs
    )
  }
}

# One element for each arm, in order. The reference is `free` unless it is given.
costs_by_arm <- function(cost, study, free) {
  levels <- study$treatment$levels
  reference <- reference_arm(study) + 1L
  named <- names(cost)
  if (is.null(named) && length(cost) == 1) {
    cost <- rep(cost, length(levels) - 1)
    named <- levels[-reference]
  }
  if (is.null(named) && length(cost) == length(levels)) named <- levels
  if (anyDuplicated(named) || !all(named %in% levels) || !all(levels[-reference] %in% named)) {
    abort(
      "argument", "`cost` must name each arm once: ", listing(in_quotes(levels), Inf), ". It may ",
      "leave out ", in_quotes(levels[reference]), ", which is then free."
    )
  }
  unname(c(cost, free)[match(levels, named, length(cost) + 1L)])
}

check_costs <- function(costs, name = "`cost`") {
  if (!is.numeric(costs) || !all(is.finite(costs) & costs >= 0)) {
    abort("argument", name, " must be numbers that are at least 0, with none missing or infinite.")
  }
  costs
}

# A vector or a table, with one of the `sizes` of rows, as a matrix of rows by arms.
costs_by_row <- function(cost, study, sizes) {
  if (!NROW(cost) %in% sizes) {
    abort(
      "argument", "`cost` has ", counted(NROW(cost), "row"), ", but the data have ",
      with_commas(sizes[1]), "."
    )
  }
  cost <- check_costs(as.matrix(cost))
  is_named <- ncol(cost) > 1 || any(colnames(cost) %in% study$treatment$levels)
  columns <- stats::setNames(seq_len(ncol(cost)), if (is_named) colnames(cost))
  unname(
    cbind(cost, numeric(nrow(cost)))
  )[, costs_by_arm(columns, study, ncol(cost) + 1), drop = FALSE]
}

# The named columns of a table, as a matrix of rows by arms.
cost_columns <- function(cost, columns, size, remedy) {
  for (name in setdiff(cost, c(NA, names(columns)))) {
    abort("column", "`cost` names ", in_ticks(name), ", which is not ", remedy)
  }
  do.call(cbind, lapply(cost, function(name) {
    if (is.na(name)) {
      numeric(size)
    } else {
      check_costs(columns[[name]], paste("The cost", in_ticks(name)))
    }
  }))
}

own_cost_columns <- function(cost, study, data, env) {
  size <- length(study$arm)
  if (is.null(data)) {
    columns <- lapply(study$covariates[intersect(cost, names(study$covariates))], original_column)
    return(cost_columns(cost, columns, size, "among the fit's covariates. Give `data`."))
  }
  data <- as_columns(data, "data")
  columns <- plain_columns(data, cost)
  columns <- lapply(columns, take_rows, find_own_rows(study, data, env, columns))
  cost_columns(cost, columns, size, "a column of `data`.")
}

# The costs of `size` rows, which are the fit's own unless there is `newdata`. Returns a matrix of
# rows by arms, or NULL without a budget.
policy_costs <- function(policy, fit, size, newdata = NULL, given = NULL) {
  cost <- policy[["cost"]]
  needs_given <- identical(cost, NA) && !is.null(newdata)
  if (needs_given && is.null(given)) {
    abort("argument", "This rule's costs were given by row, so new rows need their own `cost`.")
  }
  if (!needs_given && !is.null(given)) {
    abort("argument", "`cost` is only for `newdata`, and a rule whose costs were given by row.")
  }
  if (is.null(cost)) {
    NULL
  } else if (is.numeric(cost)) {
    matrix(rep(cost, each = size), size, length(cost))
  } else if (is.null(newdata)) {
    policy$row_costs
  } else if (needs_given) {
    costs_by_row(given, fit$study, size)
  } else {
    columns <- plain_columns(as_columns(newdata, "newdata"), cost)
    cost_columns(cost, columns, size, "a column of `newdata`.")
  }
}
