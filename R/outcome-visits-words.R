# A fit to several rows per person, in words.

# The lines of the heading that concern visits.
describe_visits <- function(fit) {
  visits <- fit$study[["visits"]]
  varying <- shown_name(fit, unique(names(visits$varying)))
  gaps <- visits$gaps
  unused <- visits[["unused"]]
  reasons <- c(empty = "empty", earlier = "before the baseline")[names(unused)]
  c(
    Visits = paste0(
      counted(visits$size, "row"), " of ", counted_people(length(visits$id)), " (", visits$id_name,
      "); subgroups use each person's first row",
      describe_origin(visits),
      if (length(varying) > 0) paste0("; changing between visits: ", listing(varying, 8)),
      if (any(unused > 0)) {
        paste0("; rows not used: ", listing(paste(with_commas(unused), reasons)[unused > 0]))
      },
      if (gaps$rows > 0) {
        paste0(
          "; ", counted(gaps$rows, "later row"), " with missing values of ",
          listing(shown_name(fit, gaps$names)), " kept"
        )
      }
    ),
    Strategy = describe_strategy(fit)
  )
}

describe_origin <- function(visits) {
  if (!is.null(visits[["origin_name"]])) {
    return(paste(" as of the origin of time,", visits$origin_name))
  }
  paste0(
    if (any(visits$origins != 0)) ", and time runs from it",
    if (diff(visits$origins) > 0) ", which is not at the same time for all"
  )
}

# `brief`: whether to leave out the count of those who switched. Returns a string, or NULL if the
# fit has no visits or nobody's treatment changed.
describe_strategy <- function(fit, brief = FALSE) {
  study <- fit$study
  visits <- study[["visits"]]
  switched <- visits$switch_time < visit_horizon(study)
  if (identical(visits$strategy, "sustained")) {
    unrecorded <- sum(switched & visits$unrecorded)
    between <- sum(switched & visits$between) * has_history(study)
    paste0(
      "sustained, the effect of staying on the first treatment",
      if (!brief) paste0("; ", counted_people(sum(switched)), " left it before the horizon"),
      if (!brief && unrecorded > 0) {
        paste0(", counting ", with_commas(unrecorded), " whose treatment was not recorded")
      },
      if (!brief && between > 0) {
        paste0("; ", with_commas(between), " left between visits, and are judged on the one before")
      }
    )
  } else if (any(switched)) {
    paste0(
      "initial, the effect of the first treatment whatever followed",
      if (!brief) paste0("; ", counted_people(sum(switched)), " changed it before the horizon")
    )
  }
}

# Whose outcomes are unknown and why, and what is assumed of them. `brief`: whether to leave out the
# assumption.
describe_losses <- function(fit, brief = FALSE) {
  study <- fit$study
  states <- states_at(visit_horizon(study), study)
  counts <- tabulate(states, length(visit_states))[visit_states[c("dropped_out", "switched")]]
  if (sum(counts) == 0) {
    return("nobody lost before the horizon")
  }
  parts <- paste0(
    with_commas(counts), " (", as_percent(counts / length(states)), ") ",
    c("dropped out", "censored at a switch")
  )
  usual <- paste(
    "the treatment and covariates", if (has_history(study)) "up to then" else "at the start"
  )
  paste0(
    listing(parts[counts > 0]), " before the horizon",
    if (!brief) paste(", assumed at random given", study[["censoring"]]$label %||% usual)
  )
}
