# The diagnostics of a dose or an instrument: how much of it the covariates leave, and whether what
# is left is still related to them.

lever_diagnostics <- function(fit, lever) {
  leaves <- leaf_table(fit, 0.95)
  members <- node_rows(fit)[is_leaf(fit)]
  weights <- row_weights(fit$study)
  terms <- balance_terms(fit)
  correlations <- function(values, rows) {
    vapply(terms, USE.NAMES = FALSE, FUN.VALUE = 0, function(term) {
      seen <- rows[!is.na(term[rows])]
      if (length(unique(term[seen])) < 2 || length(unique(values[seen])) < 2) {
        return(NA_real_)
      }
      stats::cov.wt(cbind(term[seen], values[seen]), weights[seen], cor = TRUE)$cor[1, 2]
    })
  }
  balance <- Map(function(rows, node) {
    data.frame(
      node = rep(node, length(terms)), covariate = as.character(names(terms)),
      before = correlations(lever$values, rows),
      after = correlations(lever$values - lever$expected, rows)
    )
  }, members, leaves$node)
  largest <- function(column) vapply(balance, function(own) largest_size(own[[column]]), 0)
  subgroups <- data.frame(
    only(leaves, c("node", "n", treatment_of(fit$study)$reported)),
    correlation_before = largest("before"), correlation_after = largest("after"),
    caution = leaves$caution
  )
  structure(class = c("cit_lever_diagnostics", "cit_diagnostics"), list(
    subgroups = subgroups, balance = do.call(rbind, balance), lever = lever$name,
    weighting = list(
      leaves = leaves[c("node", "rule", "caution")],
      key = paste(c("Before", "After"), "adjustment"),
      axis = paste("Absolute correlation with the", lever$name),
      note = paste("After adjustment, the", lever$name, "is what the covariates leave of it.")
    )
  ))
}
