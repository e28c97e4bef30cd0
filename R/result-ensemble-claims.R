# What may be claimed of an ensemble's effects. Each table describes the contrast of one `view`,
# from contrast_views(). The test and the groups rest on the rounds of sequential validation.

# A one-sided test that the scores rise with the predicted effect. It weighs the rows as the tree's
# test does, so that neither extreme propensities nor a modifying confounder can decide it.
heterogeneity_test <- function(ensemble, view) {
  rows <- ensemble$sequence$rows
  fold <- match(ensemble$sequence$fold[rows], unique(ensemble$sequence$fold[rows]))
  scores <- lapply(pair_scores(view, view$contrast, ensemble$averaging), `[`, rows)
  fold_mean <- function(sums) (rowsum(sums, fold) / (rowsum(scores$v, fold) + 1e-300))[fold]
  residual <- scores$z - scores$v * fold_mean(scores$z)
  influence <- vapply(ensemble$rounds, function(round) {
    predicted <- arm_difference(round, view$contrast)
    apart <- predicted - fold_mean(scores$v * predicted)
    # What is left of equal predictions is rounding error.
    residual * apart * (abs(apart) > 1e-9 * abs(predicted))
  }, residual)
  # Rounds count equally, since those that learnt from less already predict less variation.
  variance <- mean(diag(design_covariance(view$study, influence, rows))) *
    order_margin(proportions(rep(1, ncol(influence))))
  is_exact <- sum(residual^2) <= 1e-18 * sum(scores$z^2)
  statistic <- if (variance > 0 && !is_exact) mean(colSums(influence)) / sqrt(variance) else 0
  data.frame(
    statistic = statistic, p.value = stats::pt(-statistic, design_freedom(view$study, rows))
  )
}

# The test, the spread of the effects and the tree's share of it, for each contrast.
variation_table <- function(ensemble, contrasts) {
  table <- by_contrast(ensemble$fit, contrasts, function(view) {
    data.frame(heterogeneity_test(ensemble, view), t(ensemble$variation[, pair_number(view)]))
  })
  table$p.value <- stats::p.adjust(table$p.value, "holm")
  table
}

# Returns integer: the place of its contrast among all pairs.
pair_number <- function(view) {
  Position(function(pair) all(pair == view$contrast), arm_pairs(view$study, "pairwise"))
}

# Each variable's importance, the greatest first.
importance_table <- function(ensemble, contrasts) {
  fit <- ensemble$fit
  shown <- seq_along(arm_pairs(fit$study, contrasts))
  ranked <- order(-rowSums(ensemble$importance[, shown, drop = FALSE]))
  by_contrast(fit, contrasts, function(view) {
    importance <- ensemble$importance[ranked, pair_number(view)]
    data.frame(
      variable = shown_name(fit, names(ensemble$coding))[ranked], importance = importance,
      share = importance / max(sum(importance), 1e-300)
    )
  })
}

# Cut each fold into equal parts of the estimand's population, by predicted effect. Returns for each
# round, the group of every row of the study. Rows that were not predicted are in one more group.
sorted_members <- function(ensemble, view, count) {
  rows <- ensemble$sequence$rows
  fold <- ensemble$sequence$fold[rows]
  population <- fit_scores(view)$population[rows]
  lapply(ensemble$rounds, function(round) {
    # Ties go by lot, since the data may be sorted by their arm or their outcome.
    ranked <- order(arm_difference(round, view$contrast), ensemble$lots[rows])
    below <- stats::ave(population[ranked], fold[ranked], FUN = function(weight) {
      (cumsum(weight) - weight / 2) / max(sum(weight), 1e-300)
    })
    group <- rep(count + 1L, length(view$study$y))
    replace(group, rows[ranked], pmin(as.integer(count * below) + 1L, count))
  })
}

# The effects in the sorted groups, and the difference between the last and the first. Returns a
# data frame with a row for each group, and then one for that difference.
sorted_groups <- function(ensemble, view, count, level) {
  core <- fit_data(view)
  own <- seq_len(count)
  ends <- c(1, count)
  rows <- ensemble$sequence$rows
  population <- fit_scores(view, core)$population[rows]
  found <- Map(f = function(group, round) {
    if (any(tabulate(group, count) == 0)) {
      abort("argument", "There are too few rows for ", count, " `groups`. Ask for fewer.")
    }
    effects <- group_effects(view, as_groups(group), TRUE, core)
    columns <- lapply(effects$columns, `[`, own)
    apart <- combined_estimates(some_estimates(effects$estimates, ends), t(c(-1, 1)))
    predicted <- arm_difference(within_widest(round, view), view$contrast)
    sums <- unname(rowsum(population * cbind(predicted, 1), group[rows]))
    c(columns, list(variance = c(columns$se, apart$se)^2, predicted = sums[, 1] / sums[, 2]))
  }, sorted_members(ensemble, view, count), ensemble$rounds)
  mean_of <- function(name) round_mean(lapply(found, `[[`, name))
  estimate <- mean_of("yval")
  effects <- list(
    yval = c(estimate, diff(estimate[ends])),
    se = sqrt(mean_of("variance") * order_margin(round_weights(found))),
    df = c(mean_of("df"), min(mean_of("df")[ends]))
  )
  # A difference of two effects may be twice as large as an effect can.
  limits <- Map(
    c, wald_limits(view, lapply(effects, `[`, own), level),
    interval_limits(lapply(effects, `[`, -own), level)
  )
  # The last round is the best informed, so its caution is preferred.
  cautions <- Reduce(
    function(a, b) ifelse(is.na(b), a, b), lapply(found, `[[`, "caution")
  )
  described <- function(name, digits = 15) c(round(mean_of(name), digits), NA)
  data.frame(
    term = c(group_names(count), "highest - lowest"), n = described("n", 0),
    n_treated = described("n_treated", 0), n_control = described("n_control", 0),
    mean_treated = c(mean_of("mean_treated"), NA), mean_control = c(mean_of("mean_control"), NA),
    estimate = effects$yval, std.error = effects$se, limits, df = effects$df,
    caution = c(cautions, c(stats::na.omit(cautions[ends]), NA)[1]),
    predicted = c(mean_of("predicted"), diff(mean_of("predicted")[ends]))
  )
}

# Which confounders modify the effect, or NULL if none seems to.
describe_averaging <- function(ensemble) {
  modifiers <- ensemble$averaging$modifiers
  if (!is.null(modifiers)) {
    names <- modifiers$names
    subjects <- c(
      shown_name(ensemble$fit, names[nzchar(names)]),
      if (!all(nzchar(names))) "something behind the supplied propensity"
    )
    paste0(
      "The effect seems to vary with ", listing(subjects, 3), " (", p_equals(modifiers$p.value),
      "), outside `formula`. The predictions average over ",
      if (length(subjects) > 1) "them." else "it."
    )
  }
}

# Why the sorted groups count fewer rows than the fit has, or NULL if they do not.
describe_ranked_rows <- function(ensemble) {
  sizes <- c(length(ensemble$sequence$rows), length(ensemble$sequence$fold))
  reasons <- c(
    if (sizes[1] < sizes[2]) {
      paste0(
        "The groups hold ", with_commas(sizes[1]), " of the fit's ", with_commas(sizes[2]),
        " rows: the first fifth only taught the ensemble that ranked the next."
      )
    },
    if (arm_count(ensemble$fit$study) > 2) {
      "Each group has rows of every arm, but only the two compared count as treated or control."
    }
  )
  if (length(reasons) > 0) paste(reasons, collapse = " ")
}

group_names <- function(count) {
  paste0(seq_len(count), c(" (lowest)", character(count - 2), " (highest)"))
}

# The sorted groups of each contrast, one contrast after another.
groups_table <- function(ensemble, contrasts, groups, level) {
  count <- check_count(groups, "groups", 2, 10)
  table <- by_contrast(ensemble$fit, contrasts, function(view) {
    sorted_groups(ensemble, view, count, level)
  })
  contrast <- rep_len(seq_len(nrow(table) / (count + 1)), nrow(table))
  data.frame(table[order(contrast), order(names(table) == "predicted")], row.names = NULL)
}
