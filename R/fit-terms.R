# The one reader of the terms that are asked of a fit: `by` of planned subgroups, and the `formula`
# of a projection.

# Returns a list: the `terms`; the `expressions` of their variables; and the `factors` that say
# which variables each term crosses.
read_terms <- function(formula, argument, example) {
  if (!inherits(formula, "formula") || length(formula) != 2 || "." %in% all.vars(formula)) {
    refuse(formula, argument, paste("a one-sided formula that names its terms, such as", example))
  }
  context <- paste(in_ticks(argument), "is not a valid formula")
  terms <- with_context(stats::terms(formula), "formula", context)
  factors <- if (length(labels(terms)) > 0) attr(terms, "factors") > 0 else matrix(FALSE, 0, 0)
  used <- which(rowSums(factors) > 0)
  list(
    terms = terms, expressions = as.list(attr(terms, "variables"))[-1][used],
    factors = factors[used, , drop = FALSE], env = environment(formula)
  )
}

# Variables that divide the fit's rows into groups. Each has its `expression`, its `name` and how it
# was `written`, the `columns` that it uses, and its `values` as a factor.
grouping_variables <- function(fit, expressions, data, env, argument = "by") {
  covariates <- planned_covariates(fit, expressions, data, env, argument)
  unname(Map(function(expression, covariate) {
    variable <- term_variable(expression, covariate)
    variable$values <- factor(decode_covariate(covariate))
    check_planned_levels(nlevels(variable$values), variable$name, is_categorical(covariate))
    variable
  }, expressions, covariates))
}

# The same, with the `values` as they are.
term_variable <- function(expression, covariate) {
  written <- term_name(expression)
  if (called_name(expression) == "I") expression <- expression[[2]]
  list(
    expression = expression, name = term_name(expression), written = written,
    values = covariate$values, columns = covariate$recipe$columns, label = covariate[["label"]]
  )
}

most_group_values <- c(numbers = 50, categories = 500)

# Terms of planned subgroups, as covariates at the fit's rows. `data`: the table that the fit was
# given, in any order; or NULL to use the fit's covariates. Returns a list of covariates, named by
# their code.
planned_covariates <- function(fit, expressions, data, env, argument = "by") {
  study <- fit$study
  names(expressions) <- vapply(expressions, term_name, "")
  symbols <- unique(unlist(lapply(expressions, all.vars)))
  after <- c(study$treatment$name, all.vars(study$outcome$expression))
  for (name in intersect(symbols, after)) {
    abort(
      "formula", in_ticks(argument), " has ", in_ticks(name), ". A subgroup must be known before ",
      "the treatment and the outcome are."
    )
  }
  columns <- lapply(study$covariates[intersect(symbols, names(study$covariates))], original_column)
  if (!is.null(data)) {
    others <- setdiff(symbols, names(columns))
    types <- unlist(unname(lapply(study$covariates, function(x) x$recipe$types)), recursive = FALSE)
    data <- respell(as_columns(data, "data"), symbols)
    found <- plain_columns(data, others)
    found[] <- Map(as_type, found, as.list(types)[names(found)], names(found))
    columns <- c(columns, lapply(found, take_rows, find_own_rows(study, data, env, found)))
  }
  known <- attr(data, "known") %||% names(study$covariates)
  columns <- structure(columns, size = length(study$arm), known = known)
  source <- list(columns = columns, rows = list(kept = seq_along(study$arm)))
  warning_once(Map(function(expression, name) {
    study$covariates[[name]] %||% planned_covariate(expression, env, source, !is.null(data))
  }, expressions, names(expressions)))
}

# `has_data`: whether the columns came from a table.
planned_covariate <- function(expression, env, source, has_data) {
  name <- term_name(expression)
  value <- withCallingHandlers(
    evaluate_term(expression, source$columns, env),
    causalit_error = function(condition) {
      if (!has_data && !all(all.vars(expression) %in% names(source$columns))) {
        abort(
          "formula", "Could not compute ", in_ticks(name), " for each of the fit's ",
          counted(length(source$rows$kept), "row"), ". Give `data` if it uses a column that is ",
          "not among the fit's covariates. ", conditionMessage(condition)
        )
      }
    }
  )
  covariate <- read_term(value, list(expression = expression, env = env), TRUE, source, TRUE)[[1]]
  if (!is_explicit_factor(expression)) check_spelling(as.character(covariate$levels), name)
  covariate
}

check_planned_levels <- function(count, name, is_categorical = TRUE) {
  if (count > most_group_values[[1 + is_categorical]]) {
    abort(
      "formula", in_ticks(name), " has ", with_commas(count), " different values, too many for ",
      "subgroups. Divide it, as in I(age >= 65) or cut(age, c(0, 50, 65, Inf))."
    )
  }
}
