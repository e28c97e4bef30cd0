# Rows that were sampled in clusters, within strata, or both.

# How often each unit of a stratified sample is drawn. Plain draws from n units give only (n - 1) /
# n of a stratum's variance: a half, with two. Letting the second draw repeat the first, with a
# chance of n / (2 (n - 1)), restores it. A lone unit is doubled or left out. `size`: the units of
# its stratum in the whole design.
draw_in_strata <- function(stratum, size) {
  unsplit(lapply(split(size, stratum), function(sizes) {
    count <- max(2L, sizes[1])
    drawn <- sample.int(count, replace = TRUE)
    if (stats::runif(1) < count / (2 * (count - 1))) drawn[2] <- drawn[1]
    tabulate(drawn, count)[seq_along(sizes)]
  }), stratum)
}

unit_codes <- function(study, rows) study[["cluster"]][rows] %||% rows

core_units <- function(study) {
  list(
    cluster = study[["cluster"]] %||% if (!is.null(study[["strata"]])) seq_along(study$arm),
    second_cluster = study[["second_cluster"]], strata = study[["strata"]],
    stratum_units = study[["stratum_units"]], replicates = NULL
  )
}

# Within strata, a level that lies in a few units could fake a difference. So they are left out.
units_under_null <- function(study, influence, rows) {
  study[c("strata", "stratum_units", "survey")] <- NULL
  units <- min(sampling_of(study)$clusters(study, rows) - 1, length(rows))
  list(covariance = design_covariance(study, influence, rows), df = units, is_bounded = TRUE)
}

resample_units <- function(rows, study) {
  unit <- first_seen(unit_codes(study, rows))
  if (is.null(study[["strata"]])) {
    return(rep(rows, times_drawn(unit)))
  }
  first <- rows[!duplicated(unit)]
  rep(rows, draw_in_strata(study$strata[first], study$stratum_units[first])[unit])
}

# Such as "30 clusters of psu in 15 strata of region", or NULL.
describe_units <- function(study) {
  groups <- function(field, one, many = paste0(one, "s")) {
    name <- study[[paste0(field, "_name")]]
    count <- max(study[[field]], 0)
    if (!is.null(name)) paste(with_commas(count), if (count == 1) one else many, "of", name)
  }
  clusters <- c(groups("cluster", "cluster"), groups("second_cluster", "cluster"))
  units <- c(if (length(clusters) > 0) listing(clusters), groups("strata", "stratum", "strata"))
  if (length(units) > 0) paste(units, collapse = " in ")
}

sampled_units <- list(
  name = "clusters", label = "`cluster`, `strata` or a survey design", supports = usual_features,
  refuses = list(
    list(
      with = c("ipw", "g"), instead = "`estimator = \"dr\"`",
      why = "its split statistic is only for a difference in plain means of independent rows"
    ),
    list(
      with = "child", instead = "any other `nuisance`",
      why = "it takes the two children as independent, and they are not if they share clusters"
    )
  ),
  unit = function(study) if (is.null(study[["cluster"]])) "row" else "cluster",
  units = unit_codes,
  clusters = function(study, rows) {
    kinds <- Filter(length, study[c("cluster", "second_cluster")])
    min(Inf, vapply(kinds, function(codes) length(unique(codes[rows])), 0L))
  },
  core = core_units,
  covariance = function(study, influence, rows) {
    core_covariance(core_design(study), as_sparse(influence), rows)
  },
  freedom = function(study, rows) {
    design <- core_design(study)
    if (is.null(design$cluster)) {
      Inf
    } else {
      core_design_freedom(design, row_weights(study)[rows], rows)
    }
  },
  under_null = units_under_null, resample = resample_units,
  methods = function(study) as_sentences(describe_sampling(study)),
  heading = function(study) {
    line <- paste("standard errors allow for", describe_units(study))
    if (is.null(study[["strata"]])) c(Clusters = line) else c(Design = line)
  }
)
