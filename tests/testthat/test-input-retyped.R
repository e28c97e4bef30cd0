# The fit's own data, re-sorted or retyped, give the same answer through every route, or an error.
skip_if_not_installed("survival")

cohort <- function(n = 300) {
  data <- patients(n, seed = sample.int(1000, 1))
  data$grade <- ordered(sample(c("low", "mid", "high"), n, TRUE), c("low", "mid", "high"))
  data$frail <- runif(n) < 0.4
  data$site <- sample(c("North", "South", "East"), n, TRUE)
  data$code <- labelled_column(sample(c(10, 20, 30), n, TRUE), c(mild = 10, bad = 20, grave = 30))
  data$wait <- as.difftime(sample(60, n, TRUE), units = "days")
  data$seen <- as.Date("2020-01-01") + sample(300, n, TRUE)
  data$sex <- sample(c("F", "M", NA), n, TRUE, c(5, 5, 1))
  data$y <- data$y + 4 * data$drug * (data$frail + (as_codes(data$code) > 10) + (data$wait > 30))
  data$ill <- factor(ifelse(data$y > median(data$y), "ill", "well"), c("well", "ill"))
  data$time <- ceiling(20 * rexp(n, exp(data$y / 9))) / 12
  data$cause <- factor(sample(0:2, n, TRUE), 0:2, c("censored", "relapse", "death"))
  data$dead <- sample(1:2, n, TRUE, 1:2)
  data$drug <- factor(data$drug, 0:1, c("old", "new"))
  data
}

# Ways in which a column comes back from a colleague, a text file or another package.
retype <- function(x) {
  labelled <- function(x, codes) {
    labelled_column(codes[as.integer(x)], stats::setNames(codes, levels(x)))
  }
  as_text <- function(x) replace(as.character(x), is.na(x), pick("", NA))
  if (is_labelled(x)) {
    labels <- from_labelled(x, "", NULL)
    return(pick(as_codes(x), factor(labels), as_text(labels), labelled(labels, c(3, 1, 2))))
  }
  if (is.factor(x) || is.character(x)) {
    shuffled <- factor(as.character(x), sample(distinct_text(x)))
    return(pick(
      as_text(x), shuffled, factor(x, c("unused", levels(shuffled))), as.ordered(shuffled),
      labelled(shuffled, as.double(seq_len(nlevels(shuffled)))), toupper(x), as.integer(shuffled)
    ))
  }
  if (inherits(x, "difftime")) {
    return(pick(as.difftime(as.double(x) * 24, units = "hours"), as.double(x), format(x)))
  }
  if (inherits(x, "Date")) {
    return(pick(.Date(as.integer(x)), as.character(x), as.POSIXct(x)))
  }
  if (is.logical(x)) {
    return(pick(as.integer(x), as.character(x), factor(x, c(TRUE, FALSE)), c("no", "yes")[x + 1]))
  }
  pick(as.double(as.character(x)), I(x), matrix(x), as.character(x), factor(x))
}

# Ways of writing each column in a formula.
forms <- alist(
  c(age, I(age >= 60), scale(age)), c(stage, as.integer(stage), I(stage == "late")),
  c(grade, I(grade > "low")), c(frail, I(!frail), ifelse(frail, 1, 0)),
  c(site, factor(site), nchar(site)), c(code, I(code > 10), factor(code)),
  c(wait, as.numeric(wait)), c(seen, format(seen, "%m") > "05")
)

random_fit <- function(data) {
  terms <- lapply(sample(forms, 3), function(form) form[[1 + sample.int(length(form) - 1, 1)]])
  terms <- lapply(terms, function(term) if (called_name(term) == ">") call("I", term) else term)
  outcome <- pick(
    list(quote(y)), list(quote(ill)), list(quote(Surv(time, dead)), horizon = 1),
    list(quote(Surv(time, cause)), horizon = 1, event = "death")
  )
  do.call(grow, c(outcome[-1], list(
    data = data, formula = sum_formula(outcome[[1]], c(terms, quote(score)), globalenv()),
    propensity = pick(NULL, ~ score + smoker), nuisance = "root", repeats = 1
  )))
}

test_that("retyped and re-sorted data give the same subgroups and effects, or a named error", {
  runs <- as.integer(Sys.getenv("CAUSALIT_RETYPED_RUNS", "25"))
  agreed <- 0
  for (seed in seq_len(runs)) {
    set.seed(seed)
    data <- cohort()
    fit <- quietly(random_fit(data))
    used <- c(all.vars(formula(fit)), "drug", "smoker", "sex")
    changed <- sample(used, 2)
    order <- pick(seq_len(300), sample(300), order(data$age))
    sorted <- list2DF(lapply(data, take_rows, order))
    other <- sorted
    for (name in changed) other[[name]] <- retype(sorted[[name]])
    routes <- list(
      predict = function(table) predict(fit, table),
      augment = function(table) augment(fit, newdata = table)$.node,
      refit = function(table) {
        refit <- suppressMessages(cit_refit(fit, table))
        list(refit$frame[c("n", "yval", "se")], refit$where, glance(refit)$intervals)
      },
      planned = function(table) {
        groups <- planned_covariates(fit, alist(is.na(sex), sex), table, globalenv())
        lapply(groups, function(group) match(group$values, group$values))
      }
    )
    expect_identical(predict(fit, sorted), fitted(fit)[order])
    for (route in names(routes)) {
      run <- function(table) {
        set.seed(1)
        quietly(routes[[route]](table))
      }
      info <- paste("seed", seed, route, toString(changed))
      expected <- run(if (route == "planned") data else sorted)
      if (route == "refit") {
        expect_identical(expected[-1], list(fit$where[order], "exploratory"), info = info)
      }
      found <- tryCatch(run(other), causalit_error = identity)
      if (inherits(found, "error")) {
        expect_match(conditionMessage(found), paste(changed, collapse = "|"), info = info)
      } else {
        expect_equal(found, expected, tolerance = 1e-6, info = info)
        agreed <- agreed + 1
      }
    }
  }
  expect_gt(agreed, 2 * runs)
})
