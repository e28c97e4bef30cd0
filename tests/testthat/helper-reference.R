# The method written slowly and plainly, with glm(), one row at a time. The data have a treatment
# `drug` and an outcome `y`.

spread <- function(x) mean((x - mean(x))^2)

exact_glm <- function(formula, family, data) {
  glm(formula, family, data, control = glm.control(epsilon = 1e-13, maxit = 50))
}

slow_models <- function(data, formulas, family, clip) {
  propensity <- exact_glm(update(formulas$propensity, drug ~ .), binomial(), data)
  outcome <- exact_glm(update(formulas$outcome, y ~ .), family, data)
  under <- lapply(0:1, function(arm) transform(data, drug = arm))
  g <- sapply(under, function(rows) predict(outcome, rows, type = "response"))
  e <- pmin(pmax(fitted(propensity), clip), 1 - clip)
  a <- data$drug
  list(
    a = a, e = e, g = g, x = model.matrix(propensity), outcome = outcome,
    gradients = lapply(1:2, function(arm) {
      model.matrix(formula(outcome), under[[arm]]) * outcome$family$variance(g[, arm])
    }),
    scores = list(
      dr = g[, 2] - g[, 1] + a * (data$y - g[, 2]) / e - (1 - a) * (data$y - g[, 1]) / (1 - e),
      ipw = a * data$y / e - (1 - a) * data$y / (1 - e),
      g = g[, 2] - g[, 1]
    )
  )
}

# Each row's (A - e) H' E^-1 x, where H is the mean of weight * (A - e) * score * x.
propensity_correction <- function(models, weight) {
  x <- models$x
  n <- nrow(x)
  h <- information <- 0
  for (i in seq_len(n)) {
    h <- h + weight[i] * (models$a[i] - models$e[i]) * models$scores$ipw[i] * x[i, ] / n
    information <- information + models$e[i] * (1 - models$e[i]) * outer(x[i, ], x[i, ]) / n
  }
  (models$a - models$e) * drop(x %*% solve(information, h))
}

g_formula_variance <- function(models, rows) {
  covariance <- sandwich::vcovHC(models$outcome, type = "HC0")
  sum(sapply(1:2, function(arm) {
    d <- colMeans(models$gradients[[arm]][rows, ])
    d %*% covariance %*% d + spread(models$g[rows, arm]) / sum(rows)
  }))
}

# The split statistic when both children share the node's models.
slow_statistic <- function(models, estimator, left) {
  score <- models$scores[[estimator]]
  n <- length(score)
  p <- c(mean(left), mean(!left))
  effects <- c(mean(score[left]), mean(score[!left]))
  difference <- effects[1] - effects[2]
  weight <- left / p[1] - (!left) / p[2]
  influence <- weight * score - difference - propensity_correction(models, weight)
  difference^2 / switch(estimator,
    dr = spread(score[left]) / sum(left) + spread(score[!left]) / sum(!left),
    ipw = (mean(influence^2) - sum(rev(p) * effects)^2 / prod(p)) / n,
    g = g_formula_variance(models, left) + g_formula_variance(models, !left)
  )
}

# The split statistic when each child has its own.
slow_child_statistic <- function(data, formulas, family, clip, estimator, left) {
  children <- sapply(split(data, !left), function(rows) {
    models <- slow_models(rows, formulas, family, clip)
    score <- models$scores[[estimator]]
    n <- nrow(rows)
    c(effect = mean(score), variance = switch(estimator,
      dr = spread(score) / n,
      ipw = spread(score - propensity_correction(models, rep(1, n))) / n,
      g = g_formula_variance(models, rep(TRUE, n))
    ))
  })
  unname(diff(children["effect", ])^2 / sum(children["variance", ]))
}

# Every subtree of a fit that keeps the root, each as the node numbers of its splits.
all_subtrees <- function(fit, node = 1) {
  if (fit$frame[as.character(node), "var"] == "<leaf>") {
    return(list(numeric()))
  }
  subtrees <- list(numeric())
  for (left in all_subtrees(fit, 2 * node)) {
    for (right in all_subtrees(fit, 2 * node + 1)) {
      subtrees <- c(subtrees, list(c(node, left, right)))
    }
  }
  subtrees
}

split_nodes <- function(fit) as.numeric(rownames(fit$frame)[fit$frame$var != "<leaf>"])

# Each row's w, s0 and s1, from the tilt h and its derivative.
slow_scores <- function(data, e, g, estimand, weights = 1) {
  h <- switch(estimand, ATE = 1 + 0 * e, ATT = e, ATC = 1 - e, ATO = e * (1 - e))
  slope <- switch(estimand, ATE = 0, ATT = 1, ATC = -1, ATO = 1 - 2 * e)
  a <- data$drug
  w <- h + slope * (a - e)
  weights * data.frame(
    w = w, s0 = w * g[, 1] + h * (1 - a) * (data$y - g[, 1]) / (1 - e),
    s1 = w * g[, 2] + h * a * (data$y - g[, 2]) / e
  )
}

# An effect as a ratio of sums, with each row's influence on it.
slow_effect <- function(scores, scale) {
  z <- if (scale == "ratio") scores$s1 else scores$s1 - scores$s0
  v <- if (scale == "ratio") scores$s0 else scores$w
  effect <- sum(z) / sum(v)
  list(effect = effect, influence = (z - effect * v) / sum(v))
}

# The split statistic of a ratio of sums.
slow_ratio_statistic <- function(scores, scale, left, pooled, cluster = NULL) {
  effect <- slow_effect(scores, scale)$effect
  s1 <- scores$s1
  s0 <- scores$s0
  r <- if (scale == "ratio") s1 / effect - s0 else s1 - s0 - effect * scores$w
  v <- if (scale == "ratio") (s1 / effect + s0) / 2 else scores$w
  base <- ifelse(left, sum(v[left]), sum(v[!left]))
  departure <- ifelse(left, sum(r[left]), sum(r[!left])) / base
  variance <- max(
    sum(((r - departure * v) / base)^2),
    if (pooled || scale == "ratio") sum(r^2) / sum(v) * (1 / sum(v[left]) + 1 / sum(v[!left])),
    if (!is.null(cluster)) sum(rowsum(ifelse(left, r, -r) / base, cluster)^2)
  )
  (departure[left][1] - departure[!left][1])^2 / variance
}
