# A blueprint says how a table is read: the recipe of each variable, and its coding. `cit()` drafts
# one from its arguments, and reading the first table fills in the codings. Later tables are opened
# with `open_table()`, and then read by the same code.

# The blueprint that a study keeps: plain data, with all that its reading has taught.
learnt_blueprint <- function(blueprint, study, data, given, plans, status) {
  if (is.null(blueprint$codings)) {
    recipe_of <- function(term) code_recipe(term$expression, data, term$env)
    arguments <- Filter(function(found) is.list(found) && !is.null(found$recipe), given)
    # What is constant or a copy in people's first rows may yet vary in their later ones.
    unused <- if (!is.null(study$visits)) intersect(names(blueprint$terms), names(study$ignored))
    blueprint <- list(
      outcome = recipe_of(blueprint$outcome), terms = lapply(blueprint$terms[unused], recipe_of),
      arguments = lapply(arguments, `[`, c("name", "recipe")), options = blueprint$options,
      models = lapply(plans, `[[`, "recipe"), na.action = standard_na_action(given$na.action)
    )
  }
  with_codings(blueprint, study, status)
}

with_codings <- function(blueprint, study, status = NULL) {
  blueprint$codings <- list(
    treatment = study$treatment, outcome = study$outcome, family = study$family, status = status,
    covariates = lapply(study$covariates, replace, "values", list(NULL))
  )
  blueprint[c("n_split", "ignored")] <- study[c("n_split", "ignored")]
  blueprint
}

# The study that a fit's blueprint gives on other data. `env`: environment in which to find
# functions that the formulas call. Returns as `read_study()`, with the fit's covariates in their
# order and coding. Levels that the fit never saw come after its own.
reread_study <- function(fit, data, env) {
  old <- study_with_learners(fit, env)
  check_by_row(old$covariates[sort(unique(fit$tree$variable))])
  stored <- old$blueprint
  terms <- c(lapply(stored$codings$covariates, `[[`, "recipe"), stored$terms)
  recipes <- c(terms, list(stored$outcome), lapply(stored$arguments, `[[`, "recipe"), stored$models)
  data <- as_columns(data, "data")
  if (attr(data, "size") == 0) abort("rows", "`data` has no rows.")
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
    blueprint <- stored
    blueprint$terms <- lapply(terms, with_env, env)
    blueprint$outcome <- with_env(stored$outcome, env)
    settled <- intersect(c("horizon", "measure", "event", "units"), names(old$follow_up))
    blueprint$options[settled] <- old$follow_up[settled]
    models <- later_models(old, estimators[[fit$settings$estimator]]$models, env)
    study <- read_study(blueprint, data, with_survey(given, data, old), models, fit$settings)
    study$blueprint <- replace(stored, "codings", study$blueprint["codings"])
    with_own_columns(study)
  })
}
