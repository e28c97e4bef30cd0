# Which variables the tree may split on, and which are only adjusted for.

check_formulas <- function(formula, confounders, censoring) {
  if (!inherits(formula, "formula") || length(formula) != 3) {
    refuse(formula, "formula", "a formula with the outcome on its left, such as y ~ age + sex")
  }
  one_sided <- list(confounders = confounders, censoring = censoring)
  for (name in names(which(lengths(one_sided) > 0))) {
    if (!inherits(one_sided[[name]], "formula") || length(one_sided[[name]]) != 2) {
      refuse(one_sided[[name]], name, "a one-sided formula, such as ~ site + year")
    }
  }
}

# Draft the blueprint of a new fit. `options`: the arguments that say how the treatment and the
# outcome are coded. Returns a list: the `outcome` and the `terms`, each an `expression` and its
# `env`; `n_split`, the number of terms from `formula`; why any other column is `ignored`; and the
# `options`.
draft_blueprint <- function(formula, confounders, data, given, options) {
  outcome <- with_columns_named(formula[[2]], data, environment(formula))
  for (name in intersect(given$predictions, all.vars(outcome))) {
    abort(
      "argument", in_ticks(name), " is the outcome, which goes only on the left of `formula`. The ",
      "arguments `propensity` and `outcome` are for models or predictions: leave it out there."
    )
  }
  treatment <- given$treatment
  if (identical(term_name(outcome), treatment$name)) {
    abort("formula", in_ticks(treatment$name), " cannot be both the outcome and the treatment.")
  }
  reserved <- c(
    treatment$name, treatment$columns, all.vars(outcome),
    design_columns(given, data), given[["offset"]]$columns, given$instrument$columns,
    given$id$columns,
    given$time$columns, given$origin$columns, given$predictions
  )
  matching <- setdiff(attr(data, "matching"), reserved)
  reserved <- c(reserved, matching)
  formula[[3]] <- without_offset(formula[[3]])
  splits <- read_listing(formula, "formula", data, reserved, treatment$name)
  covariates <- list(splits = splits$variables, adjusted = list())
  if (!is.null(confounders)) {
    reserved <- c(reserved, splits$removed, vapply(splits$variables, recoded_name, ""))
    adjusted <- read_listing(confounders, "confounders", data, reserved, treatment$name)
    covariates <- share_out(splits, adjusted)
  }
  check_limit(sum(lengths(covariates)), "covariates", "The analysis", "Name fewer.")
  symbols <- c(all.vars(formula), all.vars(confounders))
  matching <- if ("." %in% symbols) setdiff(matching, symbols)
  homes <- rep(list(environment(formula), environment(confounders)), lengths(covariates))
  list(
    outcome = list(expression = outcome, env = environment(formula)), options = options,
    terms = Map(list, expression = c(covariates$splits, covariates$adjusted), env = homes),
    n_split = length(covariates$splits),
    ignored = stats::setNames(rep("added by MatchIt", length(matching)), matching)
  )
}

# Read a formula that lists covariates. Returns a list: its `variables`; whether each is `written`
# out; and the names `removed`.
read_listing <- function(formula, name, data, reserved, treatment) {
  written <- written_variables(formula[[length(formula)]], c("+", "-", "("))
  if ("get" %in% all.names(formula)) {
    written$variables <- lapply(written$variables, without_get, data, environment(formula))
    names(written$variables) <- vapply(written$variables, term_name, "")
  }
  for (code in Filter(function(code) called_name(code) %in% formula_operators, written$variables)) {
    abort(
      "formula", in_ticks(name), " has the interaction ", in_ticks(term_name(code)), ". List ",
      "variables with `+`: the tree finds interactions, and `propensity` and `outcome` take model ",
      "formulas."
    )
  }
  check_written(written, data, environment(formula), name, treatment)
  is_dot <- names(written$variables) == "."
  dot <- if (any(is_dot)) setdiff(names(data), reserved)
  if (any(dot %in% c(NA, ""))) abort("column", "A column has no name. Name it or remove it.")
  expanded <- lapply(written$variables, list)
  expanded[is_dot] <- list(lapply(dot, as.name))
  variables <- as.list(unlist(unname(expanded), recursive = FALSE))
  names(variables) <- vapply(variables, term_name, "")
  # A variable keeps its first place, and whatever the formula last says of it holds.
  stays <- !rep(written$removed, lengths(expanded)) & !duplicated(names(variables), fromLast = TRUE)
  variables <- variables[intersect(names(variables), names(variables)[stays])]
  is_written <- names(variables) %in% names(written$variables)[!written$removed]
  if (treatment %in% unlist(lapply(variables[is_written], all.vars))) {
    abort(
      "formula", in_ticks(name), " has the treatment ", in_ticks(treatment), " among its ",
      "covariates. Leave it out: `treatment` already names it."
    )
  }
  removed <- names(written$variables)[written$removed]
  list(variables = variables, written = is_written, removed = removed)
}

# The column that a term such as `factor(site)` only recodes; any other term's own name.
recoded_name <- function(expression) {
  recoders <- c(
    "factor", "as.factor", "as_factor", "to_factor", "ordered", "as.ordered", "relevel",
    "as.character", "as.numeric", "as.integer", "scale", "I"
  )
  inner <- expression
  while (length(inner) > 1 && called_name(inner) %in% recoders) inner <- inner[[2]]
  term_name(if (is.name(inner)) inner else expression)
}

# Keep what `confounders` names from being split on. A column that `formula` only has through its
# dot is not split on if a confounder mentions it. `log(age)` or a spline then stands for the
# column, while `I(age^2)` or `I(age * bmi)` adds to it. Returns a list of two lists of expressions:
# `splits` and `adjusted`.
share_out <- function(splits, adjusted) {
  named <- adjusted$variables[adjusted$written]
  inputs <- lapply(named, function(code) intersect(all.vars(code), names(splits$variables)))
  replaces <- lengths(inputs) == 1 & !vapply(named, called_name, "") %in% c("I", "ifelse", "is.na")
  same <- vapply(splits$variables, recoded_name, "") %in% vapply(named, recoded_name, "")
  mentioned <- !splits$written & names(splits$variables) %in% unlist(inputs)
  demoted <- mentioned & !same & !names(splits$variables) %in% unlist(inputs[replaces])
  list(
    splits = splits$variables[!same & !mentioned],
    adjusted = c(splits$variables[demoted], adjusted$variables)
  )
}
