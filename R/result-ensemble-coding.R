# An ensemble reads each covariate as a one-byte code, with 0 for a missing value. A coding is
# learnt from the fit's rows, without their outcomes.

most_codes <- 254L

# How each of the variables in a fit's `formula` is coded. Returns for each variable, a list:
# whether it is `ordered`; the `cuts` between its codes, or for a factor each level's `code`; and
# the `centres` of the codes.
ensemble_coding <- function(fit) {
  tree <- selected_tree(fit)
  covariates <- split_covariates(fit$study)
  Map(function(covariate, j) {
    if (covariate$kind == "factor") {
      level_coding(covariate)
    } else {
      value_coding(covariate$values, tree$cut[which(tree$variable == j)])
    }
  }, covariates, seq_along(covariates))
}

# `steps`: the tree's cuts, so that a sharp step does not fall inside a code.
value_coding <- function(values, steps) {
  sorted <- sort(values, method = "radix")
  ends <- which(diff(sorted) > 0)
  steps <- utils::head(steps[is.finite(steps)], 4)
  room <- min(most_codes, max(50, length(sorted) %/% 4)) - length(steps)
  if (length(ends) >= room) {
    # A value with many rows gets a code to itself.
    near <- findInterval(length(sorted) * seq_len(room - 1) / room, ends)
    ends <- ends[sort(unique(c(near, near[duplicated(near)] + 1)))]
    ends <- sort(unique(c(ends, findInterval(steps, sorted))))
    ends <- ends[ends > 0 & ends < length(sorted)]
  }
  middles <- (c(0, ends) + c(ends, length(sorted)) + 1) / 2
  centres <- if (length(sorted) > 0) sorted[floor(middles)] / 2 + sorted[ceiling(middles)] / 2
  cuts <- sorted[ends] / 2 + sorted[ends + 1] / 2
  # Between neighbouring doubles, the midpoint may round down.
  cuts <- ifelse(cuts > sorted[ends], cuts, sorted[ends + 1])
  centres <- as.double(centres)
  list(ordered = TRUE, cuts = as.double(cuts), centres = centres / max(abs(centres), 1e-300))
}

# The rarest of very many levels share a code.
level_coding <- function(covariate) {
  first_seen <- unique(covariate$values[which(covariate$values > 0)])
  seen <- first_seen[order(-tabulate(covariate$values)[first_seen])]
  code <- pmin(match(seq_along(covariate$levels), seen, 0L), most_codes)
  list(ordered = length(seen) <= 2, code = code, centres = as.double(seq_len(max(code))))
}

# Coded rows, as the core reads them. `values`: list of numeric vectors, with NULL for any variable
# that is not needed.
coded_table <- function(coding, values, size) {
  encode <- function(rule, x) {
    if (!is.null(x)) {
      code <- if (is.null(rule$code)) findInterval(x, rule$cuts) + 1L else c(0L, rule$code)[x + 1]
      code[is.na(code) | length(rule$centres) == 0] <- 0L
      as.raw(code)
    }
  }
  centres <- lapply(coding, `[[`, "centres")
  list(
    codes = Map(encode, coding, values), size = size, centres = centres,
    counts = lengths(centres) + 1L, ordered = vapply(coding, `[[`, NA, "ordered")
  )
}
