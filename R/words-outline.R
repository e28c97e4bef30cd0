# A fit's outline is what its results need in order to be printed and drawn: its words, its scale
# and its arms. It has nothing by row, so a table of results carries it in place of the fit. It is
# built from a list of what to keep, so that whatever a fit comes to store stays out of it.

fit_outline <- function(fit) {
  study <- fit$study
  follow_up <- study[["follow_up"]]
  list(
    words = list(
      design = describe_design(fit), analysis = describe_analysis(fit),
      effect = effect_name(fit), refitting = describe_refitting(fit),
      overall_line = treatment_of(study)$overall_line
    ),
    settings = only(fit$settings, c("estimand", "scale", "safeguards", "per", "nnt")),
    study = list(
      treatment = study$treatment, bounds = mean_bounds(working_study(fit)),
      follow_up = if (!is.null(follow_up)) {
        c(
          only(follow_up, c("horizon", "measure", "event", "units")),
          has_competing = has_competing_events(study)
        )
      },
      outcome = study$outcome["name"]
    ),
    contrast = fit$contrast, shown_names = fit[["shown_names"]], size = length(fit$where),
    frame = data.frame(fit$frame[1, c("yval", "se")], row.names = NULL)
  )
}

has_competing_events <- function(study) {
  study$follow_up[["has_competing"]] %||% any(follow_up_endings(study) == endings[["competing"]])
}
