# Formats 1 and 2 had no blueprint, but kept enough to make one.

with_blueprint <- function(fit) {
  study <- fit$study
  sources <- study[["sources"]] %||% format_1_sources(fit)
  follow_up <- study[["follow_up"]]
  if (!is.null(follow_up)) {
    study$outcome$kind <- "Surv"
    # The status's own values were not kept.
    roles <- union(0:1, follow_up$status)
    study$follow_up$coding <- list(
      name = study$outcome$name, shown = rep("as coded", length(roles)), roles = roles,
      count = tabulate(follow_up$status + 1L, 3)[roles + 1L]
    )
  }
  # Nor were the types of columns, but those that are covariates can be told.
  types <- lapply(study$covariates, function(x) column_type(original_column(x)))
  typed <- function(recipe) {
    read <- intersect(all.vars(recipe$expression), names(types))
    c(recipe, if (is.call(recipe$expression)) list(types = types[read]))
  }
  for (j in seq_along(types)) study$covariates[[j]]$recipe <- typed(study$covariates[[j]]$recipe)
  labels <- c(lapply(study$models, `[[`, "label"), censoring = study[["censoring"]]$label)
  names <- c(
    treatment = study$treatment$name, weights = study[["weights_name"]],
    cluster = study[["cluster_name"]]
  )
  blueprint <- list(
    outcome = sources$outcome, terms = list(),
    arguments = Map(list, name = names, recipe = sources[names(names)]),
    options = list(missing_outcome = sources$missing_outcome),
    models = Map(c, lapply(sources$models, typed), label = labels[names(sources$models)]),
    na.action = sources$na.action
  )
  study$sources <- NULL
  study$blueprint <- with_codings(blueprint, study)
  fit$study <- study
  fit
}

# Where a fit in format 1 found its variables, as far as it can tell.
format_1_sources <- function(fit) {
  study <- fit$study
  column <- function(name) list(expression = as.name(name), columns = name)
  dot <- unique(unlist(lapply(study$covariates, function(covariate) covariate$recipe$columns)))
  # A model's label is its formula as deparse() wrote it, and the only copy that the fit is sure of.
  models <- lapply(Filter(function(model) model$kind == "formula", study$models), function(model) {
    list(expression = replace_dot(str2lang(model$label)[[2]], lapply(dot, as.name)))
  })
  outcome <- study$outcome$expression
  computed <- identical(term_name(fit$call$treatment), study$treatment$name)
  list(
    outcome = if (is.name(outcome)) column(as.character(outcome)) else list(expression = outcome),
    treatment = if (computed && is.call(fit$call$treatment)) {
      list(expression = fit$call$treatment)
    } else {
      column(study$treatment$name)
    },
    models = models, missing_outcome = "drop",
    na.action = if (inherits(study$rows$na.action, "exclude")) {
      "na.exclude"
    } else if (study$rows$dropped[["covariates"]] > 0) {
      "na.omit"
    } else {
      standard_na_action(utils::tail(as.character(fit$call$na.action), 1))
    }
  )
}
