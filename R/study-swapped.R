# Ready predictions that are for another arm than they are taken to be.

# The first two arms whose columns would fit the data better if they were swapped, or NULL. `loss`:
# a function of some rows and a column of predictions for each, which gives how badly each fits.
swapped_arms <- function(study, loss) {
  weights <- row_weights(study)
  for (pair in arm_pairs(study, "pairwise")) {
    rows <- which(study$arm %in% pair)
    own <- study$arm[rows]
    gain <- weights[rows] * (loss(rows, own + 1L) - loss(rows, sum(pair) - own + 1L))
    gain[is.na(gain)] <- 0
    if (!is.null(study[["cluster"]])) gain <- rowsum(gain, study$cluster[rows])
    if (sum(gain) > 3 * sqrt(sum(gain^2))) {
      return(in_quotes(study$treatment$levels[sort(pair) + 1L]))
    }
  }
}

warn_if_swapped <- function(study, role) {
  model <- study$models[[role]]
  if (!identical(model$kind, "ready") || !is.null(model[["allocation"]])) {
    return(invisible())
  }
  arms <- swapped_arms(study, function(rows, columns) {
    predicted <- model$predictions[cbind(rows, columns)]
    if (role == "propensity") -log(predicted) else (study$y[rows] - predicted)^2
  })
  if (!is.null(arms)) {
    levels <- in_quotes(study$treatment$levels)
    warn(
      role, "The predictions in ", in_ticks(role), " fit the data far better with ", arms[1],
      " and ", arms[2], " swapped, so they seem to be for the wrong arms. ",
      if (role == "propensity" && length(levels) == 2) {
        paste0("A vector must be the chance of ", levels[2], ": give 1 minus it if it is not. ")
      },
      "Columns must be named after the arms, or be in the order ", toString(levels), "."
    )
  }
}
