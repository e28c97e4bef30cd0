#' Predict each row's subgroup and its effect
#'
#' A missing value goes where missing values went when the tree was grown. If that split met none,
#' or if a level is new, the row follows the child with more building rows. A new level also warns.
#'
#' @param object A fit from [cit()].
#' @param newdata A data frame with the variables that the tree splits on, read as in
#'   [causalit-data]. By default, the rows of the fit.
#' @param type String: `"effect"` for the subgroup's treatment effect, `"node"` for its number, or
#'   `"rule"` for its description.
#' @param se.fit Logical: whether to add the standard errors of the effects.
#' @param ... Not used.
#' @inheritParams print.cit
#' @return A vector with one value for each row, in order. With several arms, the effects are a
#'   matrix with a column for each contrast. With `se.fit`, a list of `fit` and `se.fit`. The
#'   standard errors do not allow for the search: take intervals from [subgroups()].
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' patients <- data.frame(X4 = c(-1, 1))
#' predict(fit, patients, se.fit = TRUE)
#' predict(fit, patients, type = "rule")
#' @export
predict.cit <- function(object, newdata = NULL, type = c("effect", "node", "rule"), se.fit = FALSE,
                        ..., contrasts = c("reference", "pairwise")) {
  fit <- check_fit(object, "object")
  check_dots(..., .caller = "predict")
  type <- check_choice(type, "type", c("effect", "node", "rule"))
  if (check_flag(se.fit, "se.fit") && type != "effect") {
    abort("argument", "`se.fit` needs `type = \"effect\"`.")
  }
  if (check_contrasts(contrasts) == "pairwise" && type != "effect") {
    abort("argument", "`contrasts` needs `type = \"effect\"`.")
  }
  where <- find_leaves(fit, newdata, parent.frame())
  values <- switch(type,
    effect = leaf_values(fit, "yval", where, contrasts),
    node = node_numbers(fit)[where],
    rule = node_rules(fit)$rule[where]
  )
  if (se.fit) list(fit = values, se.fit = leaf_values(fit, "se", where, contrasts)) else values
}

#' @rdname predict.cit
#' @export
fitted.cit <- function(object, ..., contrasts = c("reference", "pairwise")) {
  check_dots(..., .caller = "fitted")
  predict.cit(object, contrasts = contrasts)
}

# Each row's leaf, as a row of the fit's frame. `env`: environment in which to find functions that
# the formula called.
find_leaves <- function(fit, newdata, env) {
  if (is.null(newdata)) {
    return(stats::napredict(fit$na.action, fit$where))
  }
  data <- as_columns(newdata, "newdata")
  tree <- selected_tree(fit)
  covariates <- split_covariates(fit$study)
  needed <- sort(unique(tree$variable))
  variables <- core_variables(covariates)
  variables$values <- vector("list", length(covariates))
  variables$values[needed] <- read_new_covariates(covariates[needed], data, env)
  core_route(tree, variables, attr(data, "size"), fit$settings$control)
}

# A column of the frame, for the rows' leaves. Returns a vector; or with several arms, a matrix with
# a column for each contrast.
leaf_values <- function(fit, column, where, contrasts = "reference") {
  values <- lapply(contrast_views(fit, contrasts), function(view) view$frame[[column]][where])
  contrast_matrix(values, fit, contrasts)
}
