# The sampling design in words.

# Returns string, or NULL if the rows are independent.
describe_sampling <- function(study) {
  design <- study[["survey"]]$design
  groups <- function(field, one, many = paste0(one, "s")) {
    name <- study[[paste0(field, "_name")]]
    count <- max(study[[field]], 0)
    if (!is.null(name)) paste(with_commas(count), if (count == 1) one else many, "of", name)
  }
  clusters <- c(groups("cluster", "cluster"), groups("second_cluster", "cluster"))
  units <- c(if (length(clusters) > 0) listing(clusters), groups("strata", "stratum", "strata"))
  if (length(units) > 0) units <- paste(units, collapse = " in ")
  if (is.null(design)) {
    return(if (length(units) > 0) paste("standard errors allow for", units))
  }
  parts <- if (is_replicated(design)) {
    type <- if (design$type != "other") paste0(" (", design$type, ")")
    paste0(counted(length(design$rscales), "replicate weight"), type)
  } else {
    c(
      units, if (!is.null(design$fpc$popsize)) "a finite population",
      if (!is.null(design[["postStrata"]])) "calibration"
    )
  }
  paste0(
    "standard errors from the survey package", if (length(parts) > 0) ", which allow for ",
    listing(parts)
  )
}
