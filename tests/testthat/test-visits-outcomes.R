skip_if_not_installed("survival")

data <- visit_data(800, benefit = 2)
fit <- visit_fit(data)

test_that("the sustained effect is right where censoring at the switch is not", {
  large <- visit_data(12000)
  errors <- function(fit) fit$frame$yval[1] / fit$frame$se[1]
  expect_lt(abs(errors(visit_fit(large))), 2.5)
  expect_lt(abs(errors(measured_fit(large))), 2.5)
  # Either model will do.
  expect_lt(abs(errors(visit_fit(large, censoring = ~1))), 2.5)
  large$first <- large$severity[match(large$id, large$id)]
  blind <- survival::Surv(start, stop, status) ~ first
  expect_lt(abs(errors(visit_fit(large, blind, censoring = ~ A * severity))), 2.5)
  expect_gt(errors(visit_fit(large, blind)), 4)
})

test_that("with nothing to explain the losses, the weights give Kaplan and Meier's estimate", {
  plain <- visit_fit(data, censoring = ~1)
  study <- plain$study
  weights <- ifelse(is.na(study$y), 0, drop(staying_weights(plain, 4)))
  curves <- survival::survfit(survival::Surv(time, status) ~ study$arm, study$follow_up[1:2])
  expect_equal(
    as.vector(tapply(weights * (study$y %in% 1), study$arm, mean)),
    1 - summary(curves, times = 4)$surv,
    tolerance = 0.01
  )
})

test_that("one row for each person, whole or in pieces, gives the usual fit", {
  whole <- transform(data[data$start == 0, ], stop = stop + stats::rexp(800))
  set.seed(2)
  usual <- cit(survival::Surv(stop, status) ~ X1 + X2 + severity, whole, "A",
    nuisance = "crossfit", selection = "test", horizon = 2, repeats = 1
  )
  numbers <- function(fit) fit$frame[c("var", "n", "yval", "se")]
  expect_identical(numbers(visit_fit(whole, horizon = 2)), numbers(usual))
  pieces <- survival::survSplit(
    data = whole, cut = 1:4 / 2, start = "start", end = "stop", event = "status"
  )
  expect_identical(numbers(visit_fit(pieces, horizon = 2, strategy = NULL)), numbers(usual))
})

test_that("a switch that starts a row of its own is a loss between visits", {
  set.seed(3)
  stayed <- data[data$A == data$A[match(data$id, data$id)], ]
  stayed <- stayed[stats::ave(stayed$start, stayed$id, FUN = seq_along) == stayed$start + 1, ]
  last <- which(!duplicated(stayed$id, fromLast = TRUE) & stayed$id %% 4 == 0)
  moment <- stayed$start[last] + stats::runif(length(last)) * (stayed$stop - stayed$start)[last]
  after <- transform(stayed[last, ], start = moment, A = 1 - A)
  stayed[last, c("stop", "status")] <- list(moment, FALSE)
  expected <- visit_fit(stayed)$completed$y
  expect_equal(visit_fit(rbind(stayed, after))$completed$y, expected)
  # A value that is recorded only in those who switch cannot say who would.
  remeasured <- visit_fit(rbind(stayed, transform(after, severity = severity + 1)))
  expect_equal(remeasured$completed$y, expected)
  expect_match(describe_strategy(remeasured), "left between visits")
})

test_that("a rule that lets no sick person stay gets a caution", {
  sick <- data$start > 0 & data$severity > 0.5
  data$A[sick] <- 1
  expect_match(visit_fit(data)$frame$caution[1], "almost no chance")
})

test_that("the counts of who is followed add up, and match the rows", {
  table <- cit_followed(fit)
  everyone <- table[table$node == 1, ]
  first_arm <- data$A[match(data$id, data$id)]
  on_arm <- stats::ave(data$A == first_arm, data$id, FUN = cumprod) == 1
  expect_equal(
    everyone$followed[everyone$time < 4],
    as.vector(table(data$start[on_arm], data$A[on_arm])[1:4, ])
  )
  expect_equal(
    unname(rowSums(everyone[c("followed", "events", "dropped_out", "switched")])),
    rep(tabulate(fit$study$arm + 1), each = 5)
  )
  expect_true(all(table$ess <= table$followed + 1e-8 & table$ess > 0))
  expect_equal(sum(cit_followed(visit_fit(data, strategy = "initial"))$switched), 0)
  measured <- cit_followed(prune(measured_fit(data), nsplit = 0))
  expect_equal(measured$followed[1:4], everyone$followed[1:4])
  expect_error(cit_followed(cit(Y ~ X1, data[data$start == 0, ], "A")), "`id`")
})

test_that("few people on their arm at the horizon get a caution", {
  few <- suppressWarnings(visit_fit(visit_data(120)))
  expect_match(few$frame$caution[1], "Few of its people are still followed and on their arm")
  expect_identical(fit$frame$caution[1], NA_character_)
  # Here few are left only because nearly all have had the event.
  fit$study$y[] <- c(NA, NA, rep(1, 798))
  fit$study$follow_up$time[] <- 1
  expect_null(few_staying_caution(fit, split(1:800, fit$study$arm), c("control", "treated")))
})

test_that("the threads change nothing", {
  expect_identical(visit_fit(data, threads = 1)$frame, visit_fit(data, threads = 2)$frame)
})

test_that("another horizon is the fit that would have been made there", {
  set.seed(1)
  table <- cit_horizons(prune(fit, nsplit = 0), 2)
  direct <- visit_fit(data, horizon = 2)$frame
  expect_lt(abs(table$estimate - direct$yval[1]), direct$se[1] / 2)
})

test_that("the plots draw what the tables say", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_equal(plot(fit, "followed"), cit_followed(fit))
  root <- prune(fit, nsplit = 0)
  curves <- plot(root, "survival")
  expect_equal(
    curves$risk[curves$time == 4], c(root$frame$mean_control, root$frame$mean_treated)
  )
  middle <- visit_fit(data, horizon = 2)$frame
  risk <- curves$risk[!curves$treated][findInterval(2, curves$time[!curves$treated])]
  expect_lt(abs(risk - middle$mean_control[1]), 0.03)
})

test_that("replicates and honest fits count people", {
  honest <- visit_fit(data, honest = 0.5)
  expect_equal(length(honest$parts$estimation), 400, tolerance = 0.01)
  expect_equal(nobs(honest), 800)
  root <- prune(fit, nsplit = 0)
  set.seed(1)
  width <- unname(diff(confint(root, method = "bootstrap", R = 40)[1, ]))
  expect_equal(width, 4 * root$frame$se, tolerance = 0.4)
})

test_that("several arms each get their sustained mean", {
  table <- subgroups(prune(visit_fit(visit_data(3000, arms = 3)), nsplit = 0))
  expect_equal(table$arm, c("b", "c"))
  expect_lt(max(abs(table$estimate / table$std.error)), 3)
})

test_that("however many switch at a recorded crisis, the risk is right or has a caution", {
  set.seed(1)
  crisis <- stats::rexp(3000, 0.6)
  time <- pmin(stats::rexp(3000, 0.1), crisis + stats::rexp(3000))
  end <- pmin(time, 2)
  people <- data.frame(id = 1:3000, A = 0:1, X1 = stats::rnorm(3000), status = time <= 2)
  before <- transform(people, start = 0, stop = pmin(crisis, end), status = status & end < crisis)
  after <- transform(people, start = crisis, stop = end)[crisis < end, ]
  root <- function(share) {
    after$A <- abs(after$A - (after$id %% 101 < 101 * share))
    long <- transform(rbind(before, after), L = start > 0)
    visit_fit(long, survival::Surv(start, stop, status) ~ X1 + L, horizon = 1.9, maxdepth = 0)$frame
  }
  expect_lt(abs(root(0.85)$mean_control - mean(time <= 1.9)), 0.07)
  for (share in c(0.95, 0.99, 1)) expect_false(is.na(root(share)$caution))
})

test_that("a last visit that is set aside for what it lacks gets a caution, if it has news", {
  last <- which(!duplicated(data$id, fromLast = TRUE) & data$start %in% 1:3)
  data$Y[last] <- NA
  expect_match(measured_fit(data, strategy = "initial")$frame$caution[1], "new values")
})

test_that("a visit that everyone has stays one when most switch at it", {
  set.seed(1)
  people <- data.frame(id = 1:3000, A = 0:1, X1 = stats::rnorm(3000), L = 0, Y = NA)
  later <- transform(people, L = stats::rbinom(3000, 1, 0.2))
  later$A <- abs(later$A - (stats::runif(3000) < 0.9 - 0.3 * later$L))
  last <- transform(later, Y = 2 * L + stats::rnorm(3000, sd = 0.5))
  long <- rbind(cbind(people, t = 0), cbind(later, t = 1), cbind(last, t = 2))
  fit <- visit_fit(long, Y ~ X1 + L, time = "t", horizon = 2, maxdepth = 0)
  expect_lt(abs(fit$frame$mean_control - mean(last$Y)), 0.15)
})
