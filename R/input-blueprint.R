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
