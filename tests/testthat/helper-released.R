# What the functions of release 0.2.0 return, for a script that reads parts of their values.
values_of_second <- function(data) {
  fit_to <- function(formula, ...) {
    set.seed(1)
    cit(formula, data, "drug", nuisance = "crossfit", selection = "test", repeats = 1, ...)
  }
  fit <- fit_to(y ~ age + score + stage)
  honest <- fit_to(y ~ age + score + stage, honest = 0.4)
  ratio <- fit_to(died ~ age + score, scale = "ratio", weights = "w", cluster = "site", alpha = 0.3)
  timed <- fit_to(survival::Surv(time, status) ~ age + score, horizon = 2)
  planned <- subgroups(fit, by = ~ stage + I(age >= 55))
  stability <- cit_stability(fit, R = 2)
  tables <- function(fit) {
    list(
      frame = fit$frame, subgroups = subgroups(fit), tidy = tidy(fit), glance = glance(fit),
      augment = augment(fit, data), coef = coef(fit), vcov = vcov(fit), confint = confint(fit),
      weights = weights(fit), summary = summary(fit), predict = predict(fit, data, se.fit = TRUE)
    )
  }
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  types <- c("tree", "effects", "path", "overlap", "balance", "survival")
  c(
    unlist(lapply(list(fit = fit, honest = honest, ratio = ratio, timed = timed), tables), FALSE),
    plot = sapply(types, function(type) plot(timed, type), simplify = FALSE),
    list(
      control = cit_control(repeats = 1, clip = 0.01), planned = planned,
      planned_plot = plot(planned), profile = cit_profile(fit, format = FALSE)[1],
      diagnostics = cit_diagnostics(fit)[1:2], diagnostics_plot = plot(cit_diagnostics(fit)),
      stability = stability, stability_plot = plot(stability),
      refit = glance(cit_refit(fit, data[1:240, ], independent = FALSE)),
      bootstrap = confint(fit, method = "bootstrap", R = 2), formula = formula(fit)
    )
  )
}

# The same for what release 0.3.0 added.
values_of_third <- function(saved) {
  data <- saved$data
  fit_to <- function(formula, data, treatment = "drug", ...) {
    set.seed(1)
    cit(formula, data, treatment, nuisance = "crossfit", selection = "test", repeats = 1, ...)
  }
  fit <- fit_to(y ~ age + stage, data)
  arms <- fit_to(y3 ~ age + stage, data, "regimen")
  timed <- fit_to(survival::Surv(time, status) ~ age, data, horizon = 2)
  visits <- fit_to(y ~ age + score, saved$panel, id = "id", time = "week", horizon = 2)
  tables <- function(fit) {
    list(
      frame = fit$frame, subgroups = subgroups(fit), tidy = tidy(fit), glance = glance(fit),
      augment = augment(fit), vcov = vcov(fit), summary = summary(fit), scores = cit_scores(fit)
    )
  }
  models <- function(fit) {
    ensemble <- cit_ensemble(fit, trees = 10)
    projection <- cit_projection(fit, ~ age + stage)
    planned <- subgroups(fit, by = ~stage)
    policy <- cit_policy(fit, "higher")
    list(
      ensemble = summary(ensemble)[c("groups", "heterogeneity", "importance", "members")],
      ensemble_glance = glance(ensemble), ensemble_augment = augment(ensemble),
      ensemble_predict = predict(ensemble, data), ensemble_plot = plot(ensemble),
      weights = ensemble$weights, projection = tidy(projection), coef = coef(projection),
      projection_glance = glance(projection), projection_vcov = vcov(projection),
      projection_predict = predict(projection, data, "confidence"), curve = plot(projection),
      planned = planned, planned_tidy = tidy(planned), planned_glance = glance(planned),
      policy = tidy(policy), policy_predict = predict(policy, data)
    )
  }
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  c(
    unlist(lapply(list(fit = fit, arms = arms, timed = timed, visits = visits), tables), FALSE),
    unlist(lapply(list(two = fit, three = arms), models), FALSE),
    list(
      horizons = cit_horizons(timed, 1), followed = cit_followed(visits),
      curves = plot(timed, "survival"), curves_by = plot(subgroups(timed, by = ~ I(age > 50)), "s"),
      diagnostics = cit_diagnostics(arms)[c("subgroups", "balance", "arms")]
    )
  )
}

# The class of each value and of its named parts, with a table's columns in order.
released_shapes <- function(values) {
  describe <- function(x, path, position = NA) {
    kind <- if (is.numeric(x) && !is.object(x) && is.null(dim(x))) "numeric" else class(x)[1]
    # Of a summary, the parts that its help page names.
    parts <- if (inherits(x, "summary.cit")) {
      Filter(length, x[c("subgroups", "splits", "equality", "pairwise")])
    } else if (is.list(x)) {
      as.list(x)
    }
    positions <- if (is.data.frame(x)) seq_along(parts) else rep(NA, length(parts))
    do.call(rbind, c(
      list(data.frame(path = path, class = kind, position = position)),
      unname(Map(describe, parts, sprintf("%s$%s", path, names(parts)), positions))
    ))
  }
  values <- suppressWarnings(values, classes = "causalit_warning")
  do.call(rbind, unname(Map(describe, values, names(values))))
}
