# Rows that are clustered in two ways, such as by firm and by year.

# Shrink correlations that no variables could have, as two-way clusters can give by chance.
with_valid_correlations <- function(covariance) {
  kept <- which(diag(covariance) > 0)
  if (length(kept) < 2) {
    return(covariance)
  }
  least <- min(eigen(stats::cov2cor(covariance[kept, kept]), TRUE, only.values = TRUE)$values)
  apart <- row(covariance) != col(covariance)
  covariance[apart] <- covariance[apart] / (1 - min(0, least))
  covariance
}

two_way_clusters <- list(
  name = "two_way", label = "two-way clusters", supports = usual_features,
  refuses = list(
    list(
      with = "honest", why = "no division of the rows keeps both kinds of cluster whole",
      instead = "`selection = \"evidence\"` without `honest`, whose intervals allow for the search"
    ),
    list(
      with = c("cit_ensemble", "cit_policy"), instead = "clusters in one way",
      why = "it learns from some rows and judges on others, and no folds keep the two ways whole"
    )
  ),
  covariance = function(study, influence, rows) {
    with_valid_correlations(sampled_units$covariance(study, influence, rows))
  },
  # Both kinds are drawn, and the counts multiplied.
  resample = function(rows, study) {
    drawn <- function(codes) times_drawn(first_seen(codes[rows]))
    rep(rows, drawn(study$cluster) * drawn(study$second_cluster))
  }
)
