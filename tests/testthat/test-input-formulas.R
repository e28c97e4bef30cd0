data <- transform(patients(300), site = rep(1:4, 75))
root <- function(data, ...) grow(data, maxdepth = 0, ...)
roles <- function(...) {
  study <- root(data, ...)$study
  splits <- seq_along(study$covariates) <= study$n_split
  list(names(study$covariates)[splits], names(study$covariates)[!splits])
}

test_that("a column that a confounder mentions leaves the dot, and is still adjusted for", {
  others <- c("score", "stage", "smoker")
  expect_identical(
    roles(confounders = ~ factor(site) + log(age)), list(others, c("factor(site)", "log(age)"))
  )
  expect_identical(
    roles(y ~ . - site, confounders = ~ I(age^2)), list(others, c("age", "I(age^2)"))
  )
  expect_identical(roles(y ~ age + factor(site), confounders = ~site), list("age", "site"))
  expect_identical(roles(y ~ I(age > 60), confounders = ~age), list("I(age > 60)", "age"))
  expect_identical(
    roles(y ~ age + factor(site) - score, confounders = ~.),
    list(c("age", "factor(site)"), c("stage", "smoker"))
  )
})

test_that("a spline among the confounders adjusts as it does in a model", {
  fit <- root(data, y ~ score, confounders = ~ splines::ns(age, 3) + poly(site, 2))
  right <- ~ score + splines::ns(age, 3) + poly(site, 2)
  by_hand <- root(data, y ~ score, propensity = right, outcome = update(right, ~ drug * .))
  expect_same_tree(fit, by_hand)
  expect_refusal(root(data, y ~ poly(age, 2)), "put a spline in `confounders`")
})

test_that("a dot in a model is the terms as written, less what the model takes away", {
  limit <- 50
  fit <- function(model) {
    root(data, y ~ I(age > limit) + factor(site), confounders = ~ exp(score), propensity = model)
  }
  elsewhere <- as.formula("~ . - site", env = globalenv())
  expect_same_tree(fit(elsewhere), fit(~ I(age > 50) + exp(score)))
  expect_same_tree(fit(~ .^2), fit(~ (I(age > 50) + factor(site) + exp(score))^2))
  own_limit <- local({
    limit <- 70
    ~ I(age > limit)
  })
  expect_same_tree(fit(own_limit), fit(~ I(age > 70)))
})

test_that("taking away what is not there is an error in every formula", {
  expect_refusal(root(data, confounders = ~ . - sight), "`confounders` takes away `sight`")
  expect_refusal(root(data, outcome = ~ drug * (. - scor)), "Did you mean `score`")
  expect_refusal(root(data, y ~ . - factor(site)), "takes away `factor(site)`")
})

test_that("other packages' terms are refused, and a logical or the user's function is not", {
  expect_refusal(root(data, y ~ age + survival::cluster(site)), "use the argument `cluster`")
  expect_refusal(root(data, y ~ age + score | site), "use the argument `cluster`")
  expect_refusal(root(data, outcome = ~ drug + (age || site)), "use the argument `cluster`")
  expect_refusal(root(data, confounders = ~ strata(site)), "put the variable in `confounders`")
  expect_refusal(root(data, propensity = ~ s(age)), "splines::ns()")
  expect_refusal(root(data, outcome = ~ drug + stats::offset(age)), "`formula` alone")
  s <- function(x) x / 10
  expect_identical(roles(y ~ s(age) + (age > 70 | site == 1))[[1]][1], "s(age)")
})

test_that("the outcome cannot be a model's covariate under another name", {
  expect_refusal(root(data, exp(y) ~ age, propensity = ~y), "cannot have `y`")
})

# A formula over these columns, with a dot, removals, calls and names that need backticks.
random_right <- function(columns) {
  wrap <- function(name) {
    x <- as.name(name)
    if (name == "site") {
      return(pick(x, call("factor", x)))
    }
    if (name == "stage") {
      return(pick(x, bquote(I(.(x) == "late"))))
    }
    pick(x, bquote(exp(.(x) / 50)), bquote(I(.(x)^2)), bquote(scale(.(x))), bquote(is.na(.(x))))
  }
  terms <- c(if (runif(1) < 0.5) quote(.), lapply(sample(columns, sample(3, 1)), wrap))
  right <- Reduce(function(a, b) call("+", a, b), terms[sample(length(terms))])
  for (name in sample(columns, sample(0:2, 1))) right <- call("-", right, as.name(name))
  right
}

test_that("cit() uses the rows that glm() does, and adjusts for the same columns", {
  names(data)[1:2] <- c("age (years)", "if")
  data$smoker <- NULL
  columns <- setdiff(names(data), c("drug", "y"))
  for (seed in 1:60) {
    set.seed(seed)
    holed <- data
    for (name in sample(names(data), 3)) holed[[name]][sample(300, 20)] <- NA
    right <- random_right(columns)
    rows <- pick(NULL, quote(`if` > -1), quote(site != 2 & stage != "middle"), 41:300, -(1:30))
    drop <- pick(na.omit, na.exclude, function(frame) frame[complete.cases(frame), ])
    # glm() also drops rows that lack a column which the formula takes away, so it gets the terms.
    labels <- labels(terms(eval(call("~", right)), data = holed[columns]))
    with_outcome <- replace(holed, "drug", list(holed$drug + 0 * holed$y))
    model <- eval(bquote(glm(
      reformulate(c("1", labels), "drug"), binomial, with_outcome,
      subset = .(rows), na.action = na.omit
    )))
    fit <- eval(bquote(cit(
      y ~ .(right), holed, "drug",
      estimator = "ipw", propensity = .(pick(NULL, ~.)), subset = .(rows), na.action = drop,
      selection = "none", maxdepth = 0, clip = 0
    )))
    info <- paste("seed", seed, deparse1(right))
    expect_identical(fit$study$rows$kept, as.integer(names(model$y)), info = info)
    expect_equal(augment(fit)$.propensity, unname(fitted(model)), tolerance = 1e-5, info = info)
  }
})

test_that("update() works after do.call(), and model.frame() takes other data", {
  fit <- do.call(cit, list(
    y ~ age, data, "drug",
    na.action = na.omit, nuisance = "crossfit", outcome = learner_glm(), repeats = 1, maxdepth = 0
  ))
  again <- update(fit, . ~ . + score)
  expect_identical(again$study$models$outcome, fit$study$models$outcome)
  expect_named(model.frame(again), c("y", "age", "score", "drug"))
  expect_equal(model.frame(fit, data = data[100:1, ])$age, data$age[100:1])
})
