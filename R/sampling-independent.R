# Rows that were sampled one by one, perhaps with weights.

# How often each row's unit comes up in as many draws as there are units.
times_drawn <- function(unit) tabulate(sample.int(max(unit), replace = TRUE), max(unit))[unit]

independent_rows <- list(
  name = "independent", label = "independent rows", supports = usual_features,
  # What a random division keeps whole, and each row's.
  unit = function(study) "row",
  units = function(study, rows) rows,
  # The fewest clusters of any kind among some rows.
  clusters = function(study, rows) Inf,
  # The design as the core reads it. `cluster` is NULL only if the rows are independent.
  core = function(study) list(cluster = NULL),
  covariance = function(study, influence, rows) {
    if (!is.list(influence)) {
      return(unname(crossprod(influence)))
    }
    core_covariance(list(cluster = NULL), influence, rows)
  },
  freedom = function(study, rows) Inf,
  # Whether the core's variances are the design's. If not, `covariance()` replaces them.
  is_in_core = function(study) TRUE,
  # For a score test: the `covariance`; its `df`; and whether it `is_bounded`, being the uncentred
  # squares of the same totals that the statistic adds up.
  under_null = function(study, influence, rows) {
    list(
      covariance = design_covariance(study, influence, rows), df = length(rows), is_bounded = TRUE
    )
  },
  # A bootstrap's rows, sorted, each as often as its unit was drawn.
  resample = function(rows, study) rep(rows, times_drawn(first_seen(rows))),
  # A line for the heading, and a sentence for a paper's methods.
  heading = function(study) NULL,
  methods = function(study) NULL
)
