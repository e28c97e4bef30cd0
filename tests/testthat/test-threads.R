data <- patients(20000, "binomial")

test_that("a fit large enough to use every thread does not depend on their number", {
  for (estimator in every_estimator) {
    fits <- lapply(1:2, function(threads) {
      set.seed(1)
      fit <- cit(y ~ ., data, "drug", estimator, threads = threads, maxdepth = 6)
      prune(fit, cp = 0)[c("frame", "cptable", "where")]
    })
    expect_identical(fits[[2]], fits[[1]])
  }
})

test_that("forked workers can fit after a threaded fit", {
  skip_on_os("windows")
  # Apart from this process, where callr and parallel would both wait for each other's children.
  frames <- in_new_process(data = data, function(data) {
    grow <- function(i) causalit::cit(y ~ ., data, "drug", selection = "none", maxdepth = 2)$frame
    c(list(grow()), parallel::mclapply(1:2, grow, mc.cores = 2))
  })
  expect_identical(frames, rep(list(grow(data)$frame), 3))
})

test_that("a long fit shows progress, stops when interrupted, and leaves R able to fit again", {
  skip_on_cran()
  skip_if_not_installed("callr")
  process <- callr::r_bg(args = list(data), function(data) {
    fit <- function(...) causalit::cit(y ~ ., data, "drug", selection = "none", ...)
    # Left alone, this would run for many minutes.
    ending <- tryCatch(fit(nuisance = "child", progress = TRUE), interrupt = function(e) "stopped")
    list(ending, fit(maxdepth = 2)$frame)
  })
  on.exit(process$kill())
  shown <- ""
  for (attempt in 1:120) {
    process$poll_io(500)
    shown <- paste0(shown, process$read_error())
    if (grepl("%", shown, fixed = TRUE)) break
  }
  expect_match(shown, "Growing the tree: +[0-9]+%")
  process$interrupt()
  process$wait(60000)
  expect_identical(process$get_result(), list("stopped", grow(data)$frame))
})

test_that("an expired time limit is an error, and not an interrupt", {
  skip_on_cran()
  on.exit(setTimeLimit())
  ending <- tryCatch(
    {
      setTimeLimit(cpu = 0.5, transient = TRUE)
      # Left alone, this would run for many minutes.
      cit(y ~ ., data, "drug", selection = "none", nuisance = "child")
    },
    error = conditionMessage, interrupt = function(condition) "interrupted"
  )
  setTimeLimit()
  expect_identical(ending, gettext("reached CPU time limit", domain = "R"))
})
