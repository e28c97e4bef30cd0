# The covariance of the leaves' effects.

# A row for each leaf and contrast, with its `node`, `yval` and `se`.
leaf_effects <- function(fit, contrasts) {
  by_contrast(fit, contrasts, function(view) {
    data.frame(node = node_numbers(view), view$frame[c("yval", "se")])[is_leaf(view), ]
  })
}

# Between the leaves, for the one contrast that a fit's frame describes.
leaf_covariance <- function(fit) {
  covariance <- fit_effects(fit, details = TRUE)$covariance
  unknown <- is.na(diag(covariance))
  covariance[unknown, ] <- covariance[, unknown] <- NA
  covariance
}

# Between all the rows of `leaf_effects()`. The correlations are those of the rows' scores. The
# variances are the reported ones, with their allowance for small arms.
joint_covariance <- function(fit, contrasts) {
  rows <- reporting_rows(fit)
  where <- fit$where[rows]
  leaf <- match(where, which(is_leaf(fit)))
  weights <- row_weights(fit$study)[rows]
  views <- contrast_views(fit, contrasts)
  influence <- matrix(0, length(rows), sum(is_leaf(fit)) * length(views))
  for (j in seq_along(views)) {
    scores <- fit_effects(views[[j]], details = TRUE)$leaf_score[rows]
    own <- weights * (scores - views[[j]]$frame$yval[where])
    influence[cbind(seq_along(rows), (leaf - 1) * length(views) + j)] <- replace(own, is.na(own), 0)
  }
  covariance <- design_covariance(fit$study, influence, rows)
  se <- leaf_effects(fit, contrasts)$se
  scaling <- se / sqrt(pmax(diag(covariance), .Machine$double.xmin))
  covariance <- t(covariance * scaling) * scaling
  diag(covariance) <- se^2
  covariance
}
