# The scale that a fit is shown on, in words.

# The kind of effect, short enough for an axis or a column.
effect_name <- function(fit) {
  scale <- fit$settings$scale
  fit[["words"]]$effect %||% if (scale %in% c("odds", "hazard")) {
    capitalised(scale_names[[scale]])
  } else {
    unit <- c(effect_unit(fit), treatment_of(fit$study)$unit(fit))
    paste(c(outcome_of(fit$study)$mean_name(fit$study), scale, unit), collapse = " ")
  }
}

# Such as "per 1,000 person-years", or NULL.
mean_unit <- function(fit) outcome_of(fit$study)$per(fit$study, shown_per(fit))

effect_unit <- function(fit) {
  if (!is_ratio(fit) && !is.null(mean_unit(fit))) {
    sub("^per 100$", "in percentage points", mean_unit(fit))
  }
}

describe_contrast <- function(fit) {
  measure <- describe_measure(fit)
  scale <- fit$settings$scale
  effect <- switch(scale,
    difference = paste(c(paste("difference in", measure), effect_unit(fit)), collapse = ", "),
    ratio = sub("^ratio of (risk|rate) of", "\\1 ratio for", paste("ratio of", measure)),
    odds = sub("^risk of", "odds ratio for", measure),
    hazard = describe_hazard(fit)
  )
  paste0(
    effect, ", ", treatment_of(fit$study)$comparison(fit),
    if (scale == "hazard") {
      paste(
        "; from a Cox model of the treatment alone, weighted by the propensity, which takes",
        "censoring as random within a subgroup's arm"
      )
    },
    if (is_ratio(fit) && shown_per(fit) != 1) paste("; the arms' means are", mean_unit(fit))
  )
}

describe_hazard <- function(fit) {
  paste0(
    if (has_competing_events(fit$study)) "cause-specific ", "hazard ratio for ", event_name(fit),
    " up to ", describe_horizon(fit$study$follow_up)
  )
}

# That the tree belongs to another scale than the one shown, or NULL.
describe_rescaling <- function(fit) {
  searched <- fit[["searched_scale"]]
  if (!is.null(searched)) {
    paste0(
      "The search and its p-values are about ", searched, "s",
      if (!is.null(fit[["search_limits"]]) && interval_kind(fit) == "exploratory") {
        ", and only their intervals can allow for it"
      }, "."
    )
  }
}

# Numbers needed to treat, with their intervals. They are rounded up, to whole people.
nnt_texts <- function(table) {
  people <- function(x) ifelse(is.finite(x), with_commas(ceiling(x - 1e-9)), "infinity")
  opposite <- ifelse(table$nnt.for == "one more", "one fewer", "one more")
  interval <- paste0(
    people(table$nnt.low), " to ", people(table$nnt.high),
    ifelse(
      is.na(table$nnt.opposite), "", paste(", to", people(table$nnt.opposite), "for", opposite)
    )
  )
  interval[is.na(table$nnt.low)] <- "no interval"
  text <- paste0(people(table$nnt), " for ", table$nnt.for, " (", interval, ")")
  replace(text, is.na(table$nnt), "no estimate")
}
