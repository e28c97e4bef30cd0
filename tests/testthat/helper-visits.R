# People seen each quarter for a year. The treatment does nothing, but sick controls start it and
# the sick drop out, so those who stay on control are healthier than they were at the start.
visit_data <- function(n = 600, seed = 1, benefit = 0, arms = 2) {
  set.seed(seed)
  now <- data.frame(
    id = seq_len(n), start = 0, stop = 1, status = 0, A = sample(arms, n, TRUE) - 1,
    X1 = stats::rnorm(n), X2 = stats::rnorm(n), severity = stats::rnorm(n), Y = 0
  )
  rows <- NULL
  now$relief <- 0
  for (visit in 0:4) {
    size <- nrow(now)
    helped <- benefit * (now$A == 1 & now$X1 > 0)
    event <- visit + stats::rexp(size, 0.08 * exp(now$severity - helped))
    now[c("start", "stop", "status")] <- list(visit, pmin(event, visit + 1), event < visit + 1)
    # It is measured before the visit's treatment is chosen.
    now$Y <- now$severity - now$relief + stats::rnorm(size, sd = 0.3)
    rows <- rbind(rows, now[names(now) != "relief"])
    now$relief <- helped
    now <- now[!now$status & stats::runif(size) > stats::plogis(now$severity - 3), ]
    now$severity <- 0.6 * now$severity + stats::rnorm(nrow(now), sd = 0.8)
    now$A[now$A == 0 & stats::runif(nrow(now)) < stats::plogis(1.2 * now$severity - 1.8)] <- 1
  }
  if (arms > 2) rows$A <- factor(letters[rows$A + 1])
  data.frame(rows[order(rows$id, rows$start), ], row.names = NULL)
}

visit_fit <- function(data, formula = survival::Surv(start, stop, status) ~ X1 + X2 + severity, ...,
                      strategy = "sustained", horizon = 4, repeats = 1) {
  force(data)
  set.seed(2)
  cit(formula, data, "A",
    nuisance = "crossfit", selection = "test", ...,
    id = "id", strategy = strategy, horizon = horizon, repeats = repeats
  )
}

measured_fit <- function(data, ...) visit_fit(data, Y ~ X1 + X2 + severity, time = "start", ...)
