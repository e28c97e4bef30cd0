# A fit's methods, as the paragraphs of a paper. Each member of a family has its own `methods`.

describe_methods <- function(fit, level, contrasts = "reference") {
  treatment <- treatment_of(fit$study)
  paragraphs <- list(
    c(
      paste0("We estimated the ", describe_contrast(fit), "."),
      paste0("The estimand was the ", describe_estimand(fit), "."),
      sentence("The analysis used ", describe_weights(fit)),
      if (is_trimmed(fit$settings)) {
        paste(
          "To define that population we fitted the propensity model to everyone, dropped",
          counted_units(fit, size = fit$study$rows$dropped[["trim"]]), "outside those limits, and",
          "fitted all the models again on the rest."
        )
      },
      outcome_of(fit$study)$methods(fit)
    ),
    c(treatment$methods(fit), adjustment_methods(fit), model_methods(fit), missing_methods(fit)),
    search_methods(fit),
    c(interval_methods(fit, level, contrasts), treatment$assumptions(fit))
  )
  vapply(paragraphs, paste, "", collapse = " ")
}

# NULL if there is no `ending`.
sentence <- function(start, ending) if (length(ending) > 0) paste0(start, ending, ".")

adjustment_methods <- function(fit) {
  variables <- adjusted_variables(fit)
  if (length(variables) > 0) {
    paste0(
      "We adjusted for ", counted(length(variables), "covariate"), ": ",
      listing(variables, 60), "."
    )
  } else if (!any(vapply(used_models(fit), is_supplied, NA))) {
    "We adjusted for no covariates."
  }
}

model_methods <- function(fit) {
  models <- used_models(fit)
  defaults <- default_model_labels(fit)
  labels <- unlist(Map(function(model, role) {
    label <- switch(model$kind,
      default = defaults[[role]],
      formula = paste(sub(" regression.*", "", defaults[[role]]), "regression on", model$label),
      model$label
    )
    is_noun <- model$kind != "ready" && !startsWith(label, "the ")
    paste0(if (is_noun) if (grepl("^[aeiou]", label)) "an " else "a ", label)
  }, models, names(models)))
  names(models) <- treatment_of(fit$study)$roles[names(models)]
  is_ready <- vapply(models, `[[`, "", "kind") == "ready"
  sentences <- paste0("The ", names(models), ifelse(is_ready, " was ", " model was "), labels, ".")
  supplied <- vapply(models, is_supplied, NA)
  sentences[supplied] <- sprintf(
    "The predictions of the %s were made elsewhere, and taken as given.", names(models)[supplied]
  )
  if (length(labels) > 1 && all(labels == labels[1] & !is_ready)) {
    sentences <- paste0("The ", listing(names(models)), " models were each ", labels[1], ".")
  }
  fitted <- names(models)[!is_ready]
  subject <- if (length(fitted) > 1) "They were" else paste("The", fitted, "model was")
  clip <- fit$settings$control$clip
  c(
    sentences, if (!all(is_ready)) fitting_methods(fit, subject),
    if (!is.null(fit[["overlap"]]) && clip > 0 && !is_randomised(fit$study)) {
      paste0(
        "To limit the weights, chances of an arm below ",
        format(signif(clip, 3), scientific = FALSE, decimal.mark = "."), " were raised to that."
      )
    }
  )
}

fitting_methods <- function(fit, subject) {
  control <- fit$settings$control
  own <- "in each subgroup that was large enough, and otherwise in the whole sample"
  paste0(subject, " ", switch(fit$settings$nuisance,
    root = "fitted in the whole sample, not in each subgroup",
    node = if (was_searched(fit) || nrow(fit$frame) > 1) paste("fitted", own) else "fitted once",
    child = paste0("refitted on both sides of every candidate split and, for the effects, ", own),
    crossfit = paste0(
      "cross-fitted in ", control$folds, " folds",
      if (isTRUE(control$repeats > 1)) {
        paste(", with the predictions averaged over", control$repeats, "draws of the folds")
      }
    )
  ), ".")
}

missing_methods <- function(fit) {
  dropped <- fit$study$rows$dropped
  noun <- tolower(outcome_of(fit$study)$noun)
  lacking <- c(response = "the outcome or the treatment", covariates = "a covariate")
  lacking <- lacking[dropped[names(lacking)] > 0]
  c(
    sprintf("We left out %s without %s (%s).", noun, lacking, with_commas(dropped[names(lacking)])),
    if (!is.null(describe_missing(fit))) {
      paste0(
        "Missing values of covariates were filled in and given indicators",
        if (!is_randomised(fit$study)) ", which assumes that the unrecorded values do not confound",
        "."
      )
    }
  )
}

was_searched <- function(fit) fit$settings$control$maxdepth > 0 && fit$study$n_split > 0

search_methods <- function(fit) {
  method <- "a causal interaction tree (Yang, Dahabreh and Steingrimsson, 2022)"
  if (!was_searched(fit)) {
    return("No search for subgroups was made.")
  }
  pruned <- if (fit$candidate != fit$selected) {
    paste0(
      "That gave a tree with ", counted(fit$cptable[fit$selected, "nsplit"], "split"), ". In its ",
      "place we chose the one with ", counted(sum(!is_leaf(fit)), "split"), "."
    )
  }
  if (!is.null(fit[["refit"]])) {
    return(c(
      paste0("An earlier analysis searched for subgroups, with ", method, "."), pruned,
      sentence("Its outcome was ", fit$refit[["grown_for"]]),
      "Here the tree was held fixed, and the models and effects were estimated afresh."
    ))
  }
  control <- fit$settings$control
  variables <- shown_name(fit, names(split_covariates(fit$study)))
  c(
    paste0(
      "We searched for subgroups whose effects differ with ", method, ", which could split on ",
      if (length(variables) > 3 && setequal(variables, adjusted_variables(fit))) {
        "any of the covariates"
      } else {
        listing(variables, 60)
      }, "."
    ),
    if (fit$settings$honest > 0) {
      paste0(
        "We first set aside ", counted_units(fit, fit$parts$estimation), " at random, to estimate ",
        "the subgroups' effects."
      )
    },
    paste0(
      "Each side of a split needed at least ", counted_units(fit, size = control$minbucket),
      treatment_of(fit$study)$split_needs(control),
      if (control$maxdepth < 30) {
        paste(", and a subgroup could be defined by at most", counted(control$maxdepth, "split"))
      }, "."
    ),
    selection_methods(fit), pruned
  )
}

# Such as "30 rows", or "30 people" where each has several rows.
counted_units <- function(fit, rows, size = length(rows)) {
  noun <- tolower(outcome_of(fit$study)$noun)
  paste(with_commas(size), if (size == 1) c(rows = "row", people = "person")[[noun]] else noun)
}

selection_methods <- function(fit) {
  settings <- fit$settings
  significant <- paste0("was significant at ", settings$alpha, ", allowing for the search over ")
  switch(settings$selection,
    validation = paste0(
      "The tree was grown on ", counted_units(fit, fit$parts$building), " and pruned. We kept the ",
      "size that scored best on ", with_commas(length(fit$parts$validation)), " others, with a ",
      "penalty of ", signif(settings$lambda, 3), " for each split. That does not limit the chance ",
      "of a false subgroup."
    ),
    forest = paste0(
      "The tree was pruned to the size whose effects came closest to a random forest's in ",
      settings$control$folds, "-fold cross-validation. That does not limit the chance of a false ",
      "subgroup."
    ),
    test = paste0("A group was split only if its best split ", significant, "variables and cuts."),
    evidence = paste0(
      "A group was split only if a test of heterogeneity ", significant, "variables, cuts and ",
      "shapes. The test combines steps, trends and bends in each variable, pairs of variables, ",
      "small trends in many, and a trend with baseline risk."
    ),
    none = "The tree was grown to those limits, and its splits were neither tested nor pruned."
  )
}

interval_methods <- function(fit, level, contrasts) {
  c(
    paste0("We give ", as_percent(level), " confidence intervals (CI)."),
    describe_intervals(fit), describe_family(fit, contrasts, FALSE),
    sampling_of(fit$study)$methods(fit$study)
  )
}
