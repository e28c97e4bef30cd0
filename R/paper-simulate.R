#' Simulate the paper's designs, and score a fit
#'
#' Both designs have six covariates and a confounded treatment `A`.
#'
#' In the continuous design, the covariates are standard normal with correlation 0.3. The
#' treatment's log odds are `0.6 * (X1 - X2 + X3)`. The outcome is
#' `2 + 2 * A + 2 * (X1 < 0) + exp(X2) + X5^3`, plus the subgroup term `effect * A * (X4 > 0)`, plus
#' standard normal noise.
#'
#' In the binary design, `X1` to `X3` are as above, and `X4`, `X5` and `X6` are factors with 4, 5
#' and 6 equally likely levels. The treatment's log odds are `0.3 * (X2 - X3 + (X6 in {B, C}))`. The
#' risk is `0.1 + 0.1 * A + plogis(0.2 * X2)`, plus the subgroup term `effect * A * (X4 in {B, D})`.
#'
#' In the homogeneous settings the subgroup term applies to both arms, so that the treatment effect
#' is constant, and the binary design's risk starts from 0.15.
#'
#' @param n Integer: the rows of the training data.
#' @param design String: `"continuous"` or `"binary"`.
#' @param heterogeneous Logical: whether the treatment effect differs in the subgroup.
#' @param effect Number: the subgroup's extra effect. By default the paper's: 3 in the continuous
#'   design, and -0.4 in the binary one, where it must be from -0.5 to 0.1.
#' @param n_test Integer: the rows of the test data.
#' @order 1
#' @return `cit_simulate()` gives a list of class `"cit_simulation"`:
#' \describe{
#'   \item{`data`, `test`}{Data frames of `X1` to `X6`, `A` and `Y`.}
#'   \item{`truth`}{A list: the test rows' true `effect` and `subgroup`, and the true tree's split
#'     `variable` (`NULL` if it has none) and `levels`.}
#'   \item{`models`}{The paper's `true`, `misspecified` and `unmeasured` specifications. Each is a
#'     list of `formula`, `propensity` and `outcome`, for [cit()]. The last leaves out the
#'     confounder `X2`.}
#' }
#' @examples
#' set.seed(1)
#' simulation <- cit_simulate(1000)
#' cit_evaluate(cit(Y ~ ., simulation$data, "A"), simulation)
#' @export
cit_simulate <- function(n = 1000, design = c("continuous", "binary"), heterogeneous = TRUE,
                         effect = NULL, n_test = 1000) {
  design <- check_choice(design, "design", names(simulation_designs))
  heterogeneous <- check_flag(heterogeneous, "heterogeneous")
  spec <- simulation_designs[[design]]
  if (is.null(effect)) effect <- spec$effect
  effect <- check_number(effect, "effect", spec$effect_range[1], spec$effect_range[2])
  differs <- heterogeneous && effect != 0
  mean_under <- function(x, arm) {
    spec$mean(x, arm, effect * spec$subgroup(x) * (if (heterogeneous) arm else 1), heterogeneous)
  }
  draw <- function(size) {
    x <- spec$covariates(size)
    x$A <- stats::rbinom(size, 1, stats::plogis(spec$log_odds(x)))
    x$Y <- spec$draw(mean_under(x, x$A))
    x
  }
  data <- draw(check_count(n, "n", upper = limits[["rows"]]))
  test <- draw(check_count(n_test, "n_test", 2, limits[["rows"]]))
  truth <- list(
    effect = mean_under(test, 1) - mean_under(test, 0), subgroup = differs & spec$subgroup(test),
    variable = if (differs) "X4", levels = spec$levels
  )
  structure(
    list(
      data = data, test = test, truth = truth, models = simulation_models(spec, heterogeneous),
      design = design
    ),
    class = "cit_simulation"
  )
}

#' @export
print.cit_simulation <- function(x, ...) {
  say(
    "The paper's ", x$design, " design, with ",
    if (is.null(x$truth$variable)) "a constant effect" else "an effect that depends on X4", ": ",
    counted(nrow(x$data), "row"), " in $data and ", with_commas(nrow(x$test)), " in $test."
  )
  invisible(x)
}

correlated_normals <- function(size, count) {
  shared <- sqrt(0.3) * stats::rnorm(size)
  columns <- lapply(seq_len(count), function(j) shared + sqrt(0.7) * stats::rnorm(size))
  list2DF(stats::setNames(columns, paste0("X", seq_len(count))))
}

simulation_designs <- list(
  continuous = list(
    effect = 3,
    effect_range = c(-1e6, 1e6),
    covariates = function(size) correlated_normals(size, 6),
    log_odds = function(x) 0.6 * (x$X1 - x$X2 + x$X3),
    subgroup = function(x) x$X4 > 0,
    mean = function(x, arm, extra, heterogeneous) {
      2 + 2 * arm + 2 * (x$X1 < 0) + exp(x$X2) + x$X5^3 + extra
    },
    draw = function(mean) stats::rnorm(length(mean), mean),
    true_propensity = quote(~ X1 + X2 + X3),
    true_homogeneous = quote(~ A + I(X1 < 0) + exp(X2) + I(X4 > 0) + I(X5^3)),
    true_heterogeneous = quote(~ A + I(X1 < 0) + exp(X2) + A:I(X4 > 0) + I(X5^3)),
    wrong_propensity = quote(~ exp(X1) + exp(X2) + exp(X3) + exp(X4) + exp(X5) + exp(X6))
  ),
  binary = list(
    effect = -0.4,
    effect_range = c(-0.5, 0.1),
    levels = c("B", "D"),
    covariates = function(size) {
      x <- correlated_normals(size, 3)
      for (j in 4:6) x[[paste0("X", j)]] <- factor(sample(LETTERS[1:j], size, TRUE), LETTERS[1:j])
      x
    },
    log_odds = function(x) 0.3 * (x$X2 - x$X3 + x$X6 %in% c("B", "C")),
    subgroup = function(x) x$X4 %in% c("B", "D"),
    mean = function(x, arm, extra, heterogeneous) {
      risk <- (if (heterogeneous) 0.1 else 0.15) + 0.1 * arm + stats::plogis(0.2 * x$X2) + extra
      pmin(pmax(risk, 0), 1)
    },
    draw = function(mean) stats::rbinom(length(mean), 1, mean),
    true_propensity = quote(~ X2 + X3 + I(X6 %in% c("B", "C"))),
    true_homogeneous = quote(~ A + X2 + I(X4 %in% c("B", "D"))),
    true_heterogeneous = quote(~ A + X2 + A:I(X4 %in% c("B", "D"))),
    wrong_propensity = quote(~ exp(X1) + exp(X2) + exp(X3) + X4 + X5 + X6)
  )
)

simulation_models <- function(spec, heterogeneous) {
  models <- list(
    true = list(
      formula = quote(Y ~ .), propensity = spec$true_propensity,
      outcome = if (heterogeneous) spec$true_heterogeneous else spec$true_homogeneous
    ),
    misspecified = list(
      formula = quote(Y ~ .), propensity = spec$wrong_propensity,
      outcome = quote(~ A * (X1 + X2 + X3 + X4 + X5 + X6))
    ),
    unmeasured = list(
      formula = quote(Y ~ . - X2), propensity = quote(~ X1 + X3 + X4 + X5 + X6),
      outcome = quote(~ A * (X1 + X3 + X4 + X5 + X6))
    )
  )
  lapply(models, lapply, eval, globalenv())
}
