# Studies with several confounded arms, of which the second can be rare.

#' The covariates of the SUPPORT patients, with the numbers standardised
#'
#' @param size Integer: how many patients to draw.
support_covariates <- function(size) {
  numbers <- c("age", "aps1", "meanbp1", "pafi1", "crea1", "hrt1")
  rows <- causalit::rhc[sample.int(nrow(causalit::rhc), size), ]
  covariates <- data.frame(scale(rows[numbers]), rows[c("sex", "cat1")], row.names = NULL)
  stats::setNames(covariates, paste0("X", seq_along(covariates)))
}

#' Draw one study
#'
#' @param size Integer: its rows.
#' @param arms Integer.
#' @param extra Number: the last arm's extra effect where X4 > 0, in standard deviations of noise.
#' @param rare Logical: whether the second arm has about 4% of the rows.
#' @param real Logical: whether the covariates are SUPPORT's, or six independent normal ones.
#' @return A list: the `data`, and each row's true `means` under every arm.
draw_arms <- function(size, arms, extra, rare, real) {
  x <- if (real) support_covariates(size) else data.frame(matrix(stats::rnorm(6 * size), size))
  angle <- 2 * pi * seq_len(arms) / arms
  odds <- exp(0.4 * (outer(x$X1, cos(angle)) + outer(x$X2, sin(angle))))
  if (rare) odds[, 2] <- odds[, 2] * 0.04 * (arms - 1)
  arm <- max.col(log(odds) - log(stats::rexp(size * arms)))
  means <- outer(x$X1 + 0.5 * x$X2^2 + 0.5 * x$X1 * x$X3, 0.3 * seq_len(arms), `+`)
  means[, arms] <- means[, arms] + extra * (x$X4 > 0)
  colnames(means) <- LETTERS[seq_len(arms)]
  y <- stats::rnorm(size, means[cbind(seq_len(size), arm)])
  list(data = data.frame(x, A = factor(LETTERS[arm]), Y = y), means = means)
}
