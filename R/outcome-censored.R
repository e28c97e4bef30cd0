# A time to an event, measured at a horizon.

describe_horizon <- function(follow_up) {
  horizon <- format_count(follow_up$horizon)
  if (is.null(follow_up$units)) paste("time", horizon) else paste(horizon, follow_up$units)
}

# Which values of the status are the event, competing and censored, with their counts. Returns a
# string, or NULL if the outcome has no status.
describe_status <- function(study) {
  coding <- study$follow_up$coding
  values <- paste0(coding$shown, " (", with_commas(coding$count), ")")
  roles <- c("the event is" = 1L, "competing:" = 2L, "censored:" = 0L)
  roles <- roles[roles %in% coding$roles]
  parts <- vapply(roles, function(role) listing(values[coding$roles == role], 10), "")
  paste0("in ", coding$name, ", ", paste(names(roles), parts, collapse = "; "))
}

follow_up_as_surv <- function(follow_up) {
  need_package("survival", "The model frame of a Surv() outcome")
  status <- follow_up$status
  if (any(status == 2L)) status <- factor(status, 0:2, c("censored", follow_up$event, "competing"))
  survival::Surv(follow_up$time, status)
}

count_censored <- function(fit, members, ...) {
  follow_up <- fit$study$follow_up
  events <- as.double(follow_up_endings(fit$study) == endings[["event"]])
  count_unknown(fit, members, events, follow_up$time >= follow_up$horizon, TRUE, ...)
}

event_name <- function(fit) {
  name <- shown_name(fit, fit$study$outcome$name)
  c(fit$study$follow_up$event, if (name == fit$study$outcome$name) "the event" else name)[1]
}

describe_timed_measure <- function(fit) {
  follow_up <- fit$study$follow_up
  event <- event_name(fit)
  paste(switch(follow_up$measure,
    risk = paste("risk of", event, "by"),
    rmtl = paste("restricted mean time lost to", event, "up to"),
    "restricted mean survival time up to"
  ), describe_horizon(follow_up))
}

describe_events <- function(study, brief) {
  follow_up <- study$follow_up
  ended <- tabulate(follow_up$status[follow_up$time <= follow_up$horizon], 2)
  paste0(
    counted(ended[1], "event"),
    if (any(follow_up$status == 2)) paste(" and", counted(ended[2], "competing event")),
    " by ", describe_horizon(follow_up), if (!brief) paste(" in", study$outcome$name)
  )
}

# Refuse a fit without a time to an event.
check_timed <- function(study, what) {
  if (is.null(study[["follow_up"]])) {
    abort(
      "argument", what, " needs a fit to a Surv() outcome, but this one's is ",
      in_ticks(study$outcome$name), "."
    )
  }
}

censored_outcome <- list(
  name = "censored", label = "a Surv() outcome",
  supports = c(usual_features, usual_sampling),
  complete = function(study, part) complete_censored(study, part), counts = count_censored,
  bounds = function(study) {
    c(0, if (study$follow_up$measure == "risk") 1 else study$follow_up$horizon)
  },
  keys = function(study) {
    names <- paste0(c("", "the status of "), study$outcome$name)
    stats::setNames(study$follow_up[c("time", "status")], names)
  },
  response = function(study) follow_up_as_surv(study$follow_up),
  columns = function(study) {
    list(.time = study$follow_up$time, .status = study$follow_up$status, .outcome = study$y)
  },
  mean_name = function(study) {
    c(risk = "Risk", rmst = "RMST", rmtl = "RMTL")[[study$follow_up$measure]]
  },
  measure = describe_timed_measure, events = describe_events, status = describe_status,
  methods = function(fit) censored_methods(fit),
  losses = function(fit, brief) describe_unknown(fit$study, "censored before then", brief)
)
