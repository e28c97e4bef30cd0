# An outcome that is known in every row: a measurement, a count, or one of two levels.

describe_lost_outcomes <- function(study, brief) {
  lost <- study$rows$missing_outcomes
  share <- lost / (lost + length(study$y))
  if (share > 0.05) {
    paste0(
      counted(lost, "row"), " (", as_percent(share), ") dropped for a missing outcome",
      if (!brief) {
        paste(
          ", which can bias the effects; `missing_outcome = \"adjust\"` keeps the rows without an",
          "outcome"
        )
      }
    )
  }
}

format_count <- function(x) format(x, big.mark = ",", decimal.mark = ".", scientific = FALSE)

# A column as the user gave it, from its coding and its numbers.
decode_response <- function(coding, values) {
  if (is.null(coding$levels)) {
    return(decode_covariate(list(kind = "numeric", values = values, units = coding$units)))
  }
  original_column(c(coding, list(kind = "factor", values = values + 1)))
}

# The same, with a 0/1 column as numbers.
response_values <- function(coding, values) {
  levels <- coding$levels
  is_number <- is.null(levels) || identical(levels, c("0", "1"))
  if (is_number) values else factor(levels[values + 1], levels)
}

plain_outcome <- list(
  name = "plain", label = "an outcome without follow-up",
  supports = c(usual_features, usual_sampling),
  # For one part of the rows: the pseudo-outcome `y`, the `chance` of being observed, and what is
  # `kept` for later. It is asked only if some `y` is NA.
  complete = NULL,
  # The arms' cross-fitted models.
  crossfit = function(study, settings, parts) crossfit_models(study, settings, parts),
  # The limits of the outcome's mean, or NULL if it has none.
  bounds = function(study) {
    switch(study$family,
      binomial = c(0, 1),
      poisson = c(0, Inf)
    )
  },
  # Columns of a table of effects beyond the core's, with any `caution`. `members` is a list of each
  # group's rows.
  counts = function(fit, members, ...) NULL,
  # The fit's own rows: the numbers that identify them, and as model.frame() and augment() give
  # them.
  keys = function(study) stats::setNames(list(study$y), study$outcome$name),
  response = function(study) decode_response(study$outcome, study$y),
  columns = function(study) {
    stats::setNames(list(response_values(study$outcome, study$y)), study$outcome$name)
  },
  identifiers = function(study) NULL,
  # For each row of a table, the row whose covariates decide its subgroup; NULL if each its own.
  deciding_rows = function(study, data, env) NULL,
  # Words: what is counted, and one of them; an arm's mean, in one word and in full; what became of
  # the outcomes; and lines of the heading before and after that.
  noun = "Rows",
  name_row = function(study, row) paste("Row", study$rows$kept[row], "of the data"),
  mean_name = function(study) if (is.null(study$outcome$levels)) "Mean" else "Risk",
  measure = function(fit) {
    levels <- fit$study$outcome$levels
    name <- shown_name(fit, fit$study$outcome$name)
    if (is.null(levels)) paste("mean", name) else paste("risk of", name, "=", levels[2])
  },
  # The words for a mean in `per` people or units of time; NULL if there are none.
  per = function(study, per) {
    if (per != 1 && study$family == "binomial") paste("per", format_count(per))
  },
  events = function(study, brief) NULL,
  losses = function(fit, brief) describe_lost_outcomes(fit$study, brief),
  strategy = function(fit, brief) NULL,
  heading = function(fit) NULL,
  # Sentences for a paper's methods.
  methods = function(fit) NULL,
  status = function(study) NULL,
  glance = function(study) NULL
)
