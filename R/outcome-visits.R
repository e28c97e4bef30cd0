# Several rows per person. The outcome is a time to an event, or is measured at a visit.


# A caution where those who stayed are too few to stand for those who did not. `own`: a group's
# people in each arm of the fit's contrast.
few_staying_caution <- function(fit, own, arms) {
  study <- fit$study
  staying <- fit$completed$staying
  follow_up <- study[["follow_up"]]
  sizes <- vapply(own, function(rows) {
    known <- rows[!is.na(study$y[rows])]
    reached <- if (is.null(follow_up)) known else known[follow_up$time[known] >= follow_up$horizon]
    weights <- row_weights(study)[reached]
    if (!is.null(staying)) weights <- weights * staying[reached, ncol(staying)]
    c(
      reached = length(reached), effective = effective_size(weights),
      lost = length(rows) - length(known)
    )
  }, numeric(3))
  few <- sizes["effective", ] < pmax(pmin(30, sizes["lost", ]), sizes["lost", ] / 20)
  # Where nearly all had the event, few are left but little is unknown.
  few <- few & sizes["lost", ] > lengths(own) / 20
  if (any(few)) {
    counts <- paste0(
      with_commas(sizes["reached", ]), " of ", with_commas(lengths(own)), " in the ",
      arms, " arm, with an effective sample size of ",
      with_commas(sizes["effective", ])
    )
    paste0(
      "Few of its people are still followed", if (any(study$visits$left)) " and on their arm",
      " at the horizon (", paste(counts[few], collapse = "; "), "), so the effect rests on the ",
      "models. Use an earlier `horizon`, and see cit_followed()."
    )
  }
}

# A caution where people were lost at a row with new values, and the models have too few like them.
unexplained_caution <- function(study, own, arms) {
  lost <- study$visits[["unexplained"]] & is.na(study$y)
  counts <- vapply(own, function(rows) sum(lost[rows], na.rm = TRUE), 0)
  many <- counts > lengths(own) / 100
  if (any(many)) {
    counts <- paste(with_commas(counts), "of", with_commas(lengths(own)), "in the", arms, "arm")
    paste0(
      "Some of its people switched or dropped out at a row with new values of the covariates (",
      paste(counts[many], collapse = "; "), "), and few or none who stayed have a row like it. If ",
      "those values prompted the loss, the effect may be biased, and its interval too narrow."
    )
  }
}

visit_states <- c(followed = 1L, events = 2L, dropped_out = 3L, switched = 4L)

# Where each person stands at some time, up to the horizon. Returns integer vector of
# `visit_states`.
states_at <- function(time, study) {
  follow_up <- study[["follow_up"]]
  end <- visit_ends(study)
  lost <- is.na(study$y)
  state <- rep(visit_states[["followed"]], length(end))
  if (is.null(follow_up)) {
    state[lost & end < time] <- visit_states[["dropped_out"]]
  } else {
    state[lost & end <= time] <- visit_states[["dropped_out"]]
    state[follow_up$status > 0 & follow_up$time <= time] <- visit_states[["events"]]
  }
  replace(state, lost & study$visits$left & end <= time, visit_states[["switched"]])
}

# The member for the same outcome, had each person had one row.
one_row_outcome <- function(study) outcome_of(replace(study, "visits", list(NULL)))

complete_people <- function(study, part) {
  if (!has_history(study)) {
    return(one_row_outcome(study)$complete(study, part))
  }
  completed <- complete_visits(study, part)
  c(completed, list(kept = completed["staying"]))
}

# Each row's person's first row: the one that the fit used if the table has it, and otherwise the
# earliest. NULL for a table without the `id`.
first_rows <- function(study, data, env) {
  values <- function(recipe) {
    if (!is.null(recipe) && all(recipe$columns %in% as_utf8(names(data)))) {
      tryCatch(causalit_error = function(condition) NULL, suppressWarnings({
        table <- open_table(data, list(recipe), "data", "the fit used")
        argument_values(with_env(recipe, env), table)
      }))
    }
  }
  id <- values(study$blueprint$arguments$id$recipe)
  if (length(id) != attr(data, "size")) {
    return(NULL)
  }
  id <- id_values(list(name = study$visits$id_name, values = id))
  start <- study$blueprint$arguments$time$recipe
  written <- study$blueprint$outcome
  if (is.null(start) && called_name(written$expression) == "Surv") {
    start <- replace(written, "expression", list(written$expression[[2]]))
    start$columns <- all.vars(start$expression)
  }
  time <- values(start %||% written)
  time <- if (NROW(time) == length(id)) xtfrm(if (is.matrix(time)) unclass(time)[, 1] else time)
  kept <- study$rows$kept
  is_own <- length(id) == length(unique(kept)) + sum(study$rows$dropped) &&
    identical(as.character(id[kept]), as.character(study$visits$id))
  ranked <- order(!(is_own & seq_along(id) %in% kept), time %||% seq_along(id))
  ifelse(is.na(id), seq_along(id), ranked[match(id, id[ranked])])
}

visit_outcome <- list(
  name = "visits", label = "several rows per person",
  supports = c(usual_features, usual_sampling),
  refuses = list(list(
    with = "hazard", why = "its Cox model has no weights for switching and dropping out",
    instead = "`scale = \"ratio\"`"
  )),
  complete = complete_people,
  counts = function(fit, members) {
    one_row_outcome(fit$study)$counts(fit, members, function(own, arms) {
      few_staying_caution(fit, own, arms) %||% unexplained_caution(fit$study, own, arms)
    })
  },
  identifiers = function(study) stats::setNames(list(study$visits$id), study$visits$id_name),
  deciding_rows = first_rows, noun = "People",
  name_row = function(study, row) {
    capitalised(name_person(study$visits$id[row], study$visits$id_name))
  },
  measure = function(fit) {
    visits <- fit$study$visits
    when <- if (!is.null(visits$horizon)) paste(" at", describe_horizon(visits))
    paste0(one_row_outcome(fit$study)$measure(fit), when)
  },
  losses = function(fit, brief) describe_losses(fit, brief),
  strategy = function(fit, brief) describe_strategy(fit, brief),
  heading = function(fit) describe_visits(fit),
  methods = visit_methods,
  glance = function(study) {
    list(n_visits = study$visits$size, strategy = study$visits$strategy %||% NA_character_)
  }
)
