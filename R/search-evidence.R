# Clues are the tests behind one p-value, as columns: each one's `share` and `log_p`, and what it
# was a test of. A clue's evidence is its share over its p-value.

# In the order of the core's Shape.
evidence_shapes <- c("cut", "line", "bend", "baseline risk", "many lines", "pair")

log_evidence_of <- function(share, log_p) {
  least <- min(log_p)
  log(sum(share * exp(least - log_p))) - least
}

combined_p <- function(clues) {
  core_evidence_p(clues$share, log_evidence_of(clues$share / sum(clues$share), clues$log_p))
}

# Divide the evidence among terms. `term` is each clue's, or NA, and a clue with a `partner` counts
# half for each. Returns a data frame: each `term`, the `p.value` of its clues alone, `p.adjusted`
# for all the others, and its `share` of the whole evidence.
split_evidence <- function(clues, term, partner = rep(NA, length(term))) {
  share <- clues$share / sum(clues$share)
  part <- share / (1 + !is.na(partner))
  members <- split(rep(seq_along(term), 2), factor(c(term, partner), unique(c(term, partner))))
  log_evidence <- vapply(members, function(i) log_evidence_of(part[i], clues$log_p[i]), 0)
  alone <- function(i, log_own) core_evidence_p(part[i], log_own - log(sum(part[i])))
  data.frame(
    term = names(members), p.value = as.double(mapply(alone, members, log_evidence)),
    p.adjusted = core_evidence_p(share, log_evidence),
    share = exp(log_evidence - log_evidence_of(share, clues$log_p)), row.names = NULL
  )
}
