# Designs for the test of every shape of heterogeneity. They build on search-designs.R.

# Unless a design says otherwise: 1,000 rows of ten normal covariates with correlations of 0.3.
plain_design <- function(effect, runs, size = 1000, covariates = correlated(10),
                         baseline = function(x) x$X1 + x$X2 + x$X3,
                         chances = function(x) softmax(0.6 * (x$X1 - x$X2)), ...) {
  search_design(effect, runs, size, covariates, baseline, chances, ...)
}

correlated <- function(count, correlation = 0.3) {
  function(size) {
    own <- matrix(stats::rnorm(size * count), size, dimnames = list(NULL, paste0("X", 1:count)))
    as.data.frame(sqrt(1 - correlation) * own + sqrt(correlation) * stats::rnorm(size))
  }
}

# The first 30 of SUPPORT's covariates, as they are: skewed, tied, and some of them factors.
support_rows <- function(size) {
  table <- causalit::rhc[setdiff(names(causalit::rhc), c("death30", "rhc"))]
  first <- c("age", "sex", "aps1", "meanbp1", "crea1", "scoma1")
  table[sample(nrow(table), size, TRUE), union(first, names(table))[1:30]]
}

support_severity <- function(x) (x$aps1 - 55) / 20 + (x$age - 61) / 34 + x$scoma1 / 60

support_design <- function(effect, runs, size = 500, baseline = support_severity,
                           chances = randomised, ...) {
  search_design(effect, runs, size, support_rows, baseline, chances, ...)
}

randomised <- function(x) softmax(numeric(nrow(x)))

constant <- function(effect) function(x) rep(effect, nrow(x))

noise_of <- function(draw) function(data, mean) cbind(data, Y = mean + draw(data))

uneven_noise <- noise_of(function(data) stats::rnorm(nrow(data), sd = exp(0.6 * data$X3)))

# Thirty clusters of 40 rows, which share X3 and X4.
thirty_clusters <- function(size) {
  x <- correlated(6)(size)
  x$id <- rep(seq_len(size / 40), each = 40)
  x[3:4] <- x[40 * x$id, 3:4]
  x
}

treated_by_cluster <- function(data, mean) {
  data$A <- sample(rep_len(0:1, max(data$id)))[data$id]
  with_cluster_noise(data, data$X1 + data$X2 + data$X3 + 0.5 * data$A)
}

six_log_odds <- function(x) -2 + 0.5 * rowSums(x[1:6])

null_designs <- list(
  "ten variables" = plain_design(constant(0.5), 600),
  "two variables" = plain_design(
    constant(0.5), 600, 500, correlated(2), function(x) x$X1 + sin(x$X2)
  ),
  "100 variables" = plain_design(constant(0.5), 200, 600, correlated(100)),
  "correlations of 0.9" = plain_design(constant(0.5), 400, 600, correlated(10, 0.9)),
  "uneven noise" = plain_design(constant(0.5), 200, observe = uneven_noise),
  "a noisier treated arm" = plain_design(
    constant(0.5), 200, 600,
    baseline = constant(0),
    observe = noise_of(function(data) stats::rnorm(nrow(data), sd = 1 + data$A))
  ),
  "heavy tails" = plain_design(
    constant(0.5), 200, 600,
    observe = noise_of(function(data) stats::rt(nrow(data), 3))
  ),
  "skewed costs, a fifth treated" = plain_design(
    constant(0.5), 200,
    chances = function(x) softmax(-1.5 + 0.5 * x$X1),
    observe = noise_of(function(data) {
      exp(0.4 * data$X3) * (stats::rlnorm(nrow(data)) - exp(0.5))
    })
  ),
  "a rare outcome" = plain_design(
    constant(0), 200, 2000,
    baseline = function(x) stats::plogis(-3.8 + 0.6 * (x$X1 + x$X3)), observe = with_events
  ),
  "a constant ratio" = plain_design(
    function(x) 0.6 * risk(x), 200,
    baseline = risk, observe = with_events, scale = "ratio"
  ),
  "30 clusters" = plain_design(
    constant(0.5), 200, 1200, thirty_clusters,
    observe = with_cluster_noise, cluster = "id"
  ),
  "30 clusters, treated whole" = plain_design(
    constant(0.5), 200, 1200, thirty_clusters,
    observe = treated_by_cluster, cluster = "id", propensity = 0.5
  ),
  "censoring" = plain_design(
    constant(0.1), 200,
    covariates = correlated(6), baseline = risk, observe = with_follow_up,
    formula = survival::Surv(time, status) ~ ., horizon = 1
  ),
  "three arms" = plain_design(
    function(x) cbind(constant(0.3)(x), 0.6), 200,
    covariates = correlated(6), chances = function(x) softmax(0.4 * x$X1, -0.4 * x$X2)
  ),
  "models fitted in each node" = plain_design(constant(0.5), 600, nuisance = "node"),
  "SUPPORT's covariates" = support_design(
    constant(0.5), 400,
    chances = function(x) softmax(-0.5 + (x$aps1 - 55) / 30 - (x$meanbp1 - 78) / 80)
  ),
  "Rotterdam's covariates, binary" = modifyList(
    search_designs[["Rotterdam's covariates"]], list(effect = constant(0.05), runs = 200)
  )
)

power_designs <- list(
  "a step" = plain_design(step(0.55), 200),
  "six small lines" = plain_design(function(x) 0.065 * rowSums(x[4:9]), 200),
  "a pair" = plain_design(function(x) 0.7 * (x$X4 * x$X5 > 0), 200),
  "a constant odds ratio" = plain_design(
    function(x) stats::plogis(six_log_odds(x) + log(0.65)) - stats::plogis(six_log_odds(x)),
    200, 4000, correlated(10, 0), function(x) stats::plogis(six_log_odds(x)), randomised,
    observe = with_events, propensity = 0.5
  ),
  "a step in a tail" = plain_design(function(x) 0.9 * (x$X4 > 1.2), 200),
  "both tails" = plain_design(function(x) 0.6 * (abs(x$X4) > 0.7), 200),
  "a step under uneven noise" = plain_design(step(0.6), 200, observe = uneven_noise),
  "SUPPORT: a step in age" = support_design(function(x) 0.7 * (x$age > 65), 100, propensity = 0.5),
  "SUPPORT: a line in a score" = support_design(
    function(x) 0.3 * (x$aps1 - 55) / 20, 100,
    propensity = 0.5
  ),
  "SUPPORT: a box" = support_design(
    function(x) 0.9 * (x$age > 60 & x$aps1 > 50), 100,
    propensity = 0.5
  ),
  "SUPPORT: one sex" = support_design(function(x) 0.65 * (x$sex == "Male"), 100, propensity = 0.5)
)

# The variables on which a design's effect depends.
modifiers_in <- function(design) {
  x <- design$covariates(200)
  Filter(function(name) {
    !identical(design$effect(x), design$effect(replace(x, name, list(rev(x[[name]])))))
  }, names(x))
}

# The tree that `selection = "test"` would grow from the same cross-fitted models.
tested_tree <- function(fit) {
  settings <- replace(fit$settings, "selection", "test")
  study <- causalit:::working_study(fit)
  causalit:::search_tree(study, settings, fit$parts, causalit:::fit_data(fit))$tree
}

with_evidence <- function(design) {
  design$options$selection <- "evidence"
  design
}
