# A study is the checked input of one analysis, as plain data. The fit keeps it, so that pruning,
# the bootstrap and the diagnostics need neither the data frame nor a formula's environment.

# Read and check a table through a blueprint. `blueprint`: a draft, or one whose `codings` have been
# learnt. `given`: the arguments with a value for each row, from `find_column()`; `subset`; and
# `na.action`. `models`: the arguments `propensity`, `outcome` and `censoring`. Returns a list. `y`,
# `arm` and `covariates` have one value for each row used, and the tree may split on the first
# `n_split` covariates. `weights`, `cluster`, `follow_up` and `censoring` are there only when in
# use. `blueprint` says how to read other data in the same way.
read_study <- function(blueprint, data, given, models, settings) {
  if (is_trimmed(settings) && is.null(given$excluded)) {
    return(read_trimmed_study(blueprint, data, given, models, settings))
  }
  plans <- plan_models(models, blueprint, data, given$treatment$name, settings)
  defaults <- setdiff(estimators[[settings$estimator]]$models, names(plans))
  defaults <- defaults[!vapply(models[defaults], function(x) is.numeric(x) || is.data.frame(x), NA)]
  source <- read_rows(blueprint, plans, defaults, data, given)
  check_follow_up_options(source, c(blueprint$options, models["censoring"]), blueprint)
  study <- c(read_responses(blueprint, source, given), read_design(given, source))
  treatment_of(study)$check_inputs(models, settings, source)
  study <- read_time_at_risk(study, given[["offset"]], source, blueprint)
  blueprint$options$offset_units <- study[["at_risk"]]$units
  check_treated_arm(study$treatment, settings$estimand)
  study <- c(study, read_covariates(blueprint, source, study))
  for (role in defaults) check_default_size(study, role)
  study$models <- read_models(models, plans, study, source, settings)
  study$censoring <- if (!is.null(plans$censoring)) censoring_model(plans$censoring, study, source)
  if (!is.null(source$visits)) {
    study$visits <- read_visits(source, study, if (!is.null(plans$censoring)) {
      function(long, arm) {
        censoring_model(plans$censoring, replace(study, "arm", list(arm)), long)$columns
      }
    })
  }
  study$blueprint <- learnt_blueprint(blueprint, study, data, given, plans, source$status)
  check_people_are_units(study, source$visits)
  check_meaning(study, settings, data, entry_times(source, study))
  check_design(study, given, data)
  as_rates(study, settings)
}

# The treatment and the outcome.
read_responses <- function(blueprint, source, given) {
  codings <- blueprint$codings
  if (is.null(codings[["outcome"]])) codings <- learn_responses(blueprint, source, given)
  study <- c(codings[c("family", "outcome", "treatment")], source["rows"])
  study <- treatment_of(study)$read(study, source, given)
  if (inherits(source$y, "Surv")) {
    return(read_follow_up(study, source$y, source$status, blueprint$options))
  }
  read_outcome(study, source$y)
}

# Returns a list: the codings of the `treatment` and the `outcome`, and the `family`.
learn_responses <- function(blueprint, source, given) {
  expression <- blueprint$outcome$expression
  name <- term_name(expression)
  described <- function(coding, name, x) {
    c(list(name = as_spelt(name, source$columns)), coding, label = variable_label(x))
  }
  treatment <- blueprint$codings$treatment %||% described(
    learn_any_treatment(source, given, blueprint$options),
    given$treatment$name, given$treatment$values
  )
  outcome <- learn_outcome(source$y, name, blueprint$options)
  outcome$coding$expression <- plain_code(expression)
  list(
    treatment = treatment,
    outcome = described(outcome$coding, name, source$columns[[name]]), family = outcome$family
  )
}

# Returns a list: the `covariates`, `n_split`, and why any other column is `ignored`.
read_covariates <- function(blueprint, source, study) {
  known <- blueprint$codings$covariates
  if (!is.null(known)) {
    covariates <- Map(read_covariate, source$values[seq_along(known)], names(known), known = known)
    for (name in names(known)) {
      covariates[[name]] <- with_blanks(covariates[[name]], source$columns[[name]], source$kept)
      check_limit(length(covariates[[name]]$levels), "levels", in_ticks(name), "Merge rare levels.")
    }
    screen_covariates(covariates, study)
    return(c(list(covariates = covariates), blueprint[c("n_split", "ignored")]))
  }
  positions <- seq_along(blueprint$terms)
  width <- sum(vapply(source$values[positions], NCOL, 0))
  check_limit(width, "covariates", "The analysis", "Use fewer.")
  by_term <- Map(
    read_term, source$values[positions], blueprint$terms, positions <= blueprint$n_split,
    list(source)
  )
  covariates <- as.list(unlist(unname(by_term), recursive = FALSE))
  ignored <- screen_covariates(covariates, study)
  list(
    covariates = covariates[is.na(ignored)],
    n_split = sum(is.na(ignored[seq_len(blueprint$n_split)])),
    ignored = c(ignored[!is.na(ignored)], blueprint$ignored)
  )
}

# The covariates of one term: one, or one for each column of a basis such as a spline's. `source`:
# the plain `columns`, and the `rows` of them that are `kept`.
read_term <- function(value, term, splits, source, trusted = is_explicit_factor(term$expression)) {
  name <- as_spelt(term_name(term$expression), source$columns)
  safe_call <- attr(value, "safe_call", exact = TRUE) %||% term$expression
  read <- function(name, value, code) {
    covariate <- read_covariate(value, name, trusted)
    covariate <- with_blanks(covariate, source$columns[[name]], source$rows$kept)
    covariate$label <- variable_label(source$columns[[recoded_name(term$expression)]])
    covariate$recipe <- term_recipe(code, value, source$columns, term$env, source$rows$kept)
    covariate$recipe$written <- if (!identical(code, term$expression)) plain_code(term$expression)
    covariate
  }
  if (!is.matrix(value) || !is.numeric(value) || inherits(value, "Surv")) {
    return(Map(read, name, list(value), list(safe_call)))
  }
  if (splits) {
    abort(
      "column", in_ticks(name), " is a matrix of ", ncol(value), " columns, which the tree cannot ",
      "split on. It needs no basis for a curve: give it the variable itself, and put a spline in ",
      "`confounders` or a model's formula."
    )
  }
  indices <- as.double(seq_len(ncol(value)))
  Map(function(name, j) {
    read(name, unclass(value)[, j], bquote(.(safe_call)[, .(j)]))
  }, sprintf("%s[, %d]", name, indices), indices)
}

# The study that a fit's blueprint gives on other data. `env`: environment in which to find
# functions that the formulas call. Returns as `read_study()`, with the fit's covariates in their
# order and coding. Levels that the fit never saw come after its own. `excluded`: the `rows` to
# leave out in place of any trimming, and the `reason`. `chosen`: arguments for the models, in place
# of the fit's.
reread_study <- function(fit, data, env, excluded = NULL, chosen = list()) {
  old <- study_with_learners(fit, env)
  check_by_row(old$covariates[sort(unique(fit$tree$variable))])
  stored <- old$blueprint
  terms <- c(lapply(stored$codings$covariates, `[[`, "recipe"), stored$terms)
  recipes <- c(terms, list(stored$outcome), lapply(stored$arguments, `[[`, "recipe"), stored$models)
  data <- as_columns(data, "data")
  check_has_rows(data)
  warning_once({
    data <- open_table(data, recipes, "data", paste(
      "the fit used. What the fit was given as a vector must be a column of that name here"
    ))
    given <- lapply(stored$arguments, function(argument) {
      recipe <- with_env(argument$recipe, env)
      list(name = enc2native(argument$name), values = argument_values(recipe, data))
    })
    # The user's own function is not stored, and is looked for where a learner would be.
    given$na.action <- stored$na.action %||%
      tryCatch(match.fun(eval(fit$call$na.action, env)), error = function(condition) NULL)
    given$excluded <- excluded
    blueprint <- stored
    blueprint$terms <- lapply(terms, with_env, env)
    blueprint$outcome <- with_env(stored$outcome, env)
    settled <- intersect(c("horizon", "measure", "event", "units"), names(old$follow_up))
    blueprint$options[settled] <- old$follow_up[settled]
    models <- later_models(old, estimators[[fit$settings$estimator]]$models, env)
    models[names(chosen)] <- chosen
    study <- read_study(blueprint, data, with_survey(given, data, old), models, fit$settings)
    study$blueprint <- replace(stored, "codings", study$blueprint["codings"])
    with_own_columns(study)
  })
}
