# A status that may be the wrong way round. Words and times catch some; the heading shows the rest.

#' @param text Character vector.
#' @noRd
says_censored <- function(text) {
  grepl(paste0(
    "^(0|false|no|none|no.?(event|death|failure)s?|event.?free|not (dead|died)|ongoing|at risk|",
    "((right|admin[a-z.]*).?)?cens(or.*|ur.*)?|(still )?(alive|living)( at .*| and well)?|",
    "surviv(ed|or|ing)|end of (study|follow.?up))$"
  ), fold_case(trim(as.character(text))))
}

#' @param text Character vector.
#' @noRd
says_lost <- function(text) {
  grepl("lost|ltfu|drop.*out|withdr|emigrat|\\bmoved|\\bcensor|unknown", fold_case(text))
}

#' The levels of a status as the user knows them, with any value labels
#'
#' @param status List from `learn_status()`.
#' @noRd
shown_values <- function(status) {
  values <- status$levels
  shown <- ifelse(looks_like_number(values) | values %in% c(FALSE, TRUE), values, in_quotes(values))
  ifelse(is.na(status$labels), shown, paste(shown, "=", in_quotes(status$labels)))
}

#' @inheritParams shown_values
#' @noRd
status_words <- function(status) ifelse(is.na(status$labels), status$levels, status$labels)

#' Refuse a status that has no event, or one that is named as censoring is
#'
#' @inheritParams shown_values
#' @param x Its values.
#' @param where String: "status in" the outcome.
#' @noRd
check_status_order <- function(status, x, where) {
  shown <- shown_values(status)
  is_used <- !is.na(match_labels(status$levels, as.character(distinct_text(x))))
  misplaced <- shown[-1][(says_censored(status_words(status)) & is_used)[-1]]
  if (length(misplaced) > 0 || length(shown) == 1) {
    abort(
      "outcome", "The first level of the ", where, ", ", shown[1], ", is taken as censoring, ",
      "which leaves ", c(misplaced, "nothing")[1], " as an event. Put the level for censoring ",
      "first, as with relevel(), or name the event, as in Surv(time, status == \"dead\")."
    )
  }
}

#' Warn of any sign that a status is misread
#'
#' @inheritParams shown_values
#' @param level Integer vector: each row's.
#' @param time Numeric vector.
#' @noRd
warn_of_status <- function(status, level, time) {
  doubt <- function(...) warn("status", "The status ", in_ticks(status$name), " ", paste(...))
  shown <- shown_values(status)
  counts <- tabulate(level, length(shown))
  # When a study closes, many are censored at one time, the longest.
  last <- level[which(time == max(time, -Inf, na.rm = TRUE))]
  if (counts[1] == 0) {
    if (is.null(status$event) && !startsWith(status$name, "Surv(")) {
      doubt("has nobody censored: it is", shown[2], "in every row, which is taken as the event.")
    }
  } else if (is_first_by_accident(status)) {
    doubt(
      "has", shown[1], "first, so those rows are taken as censored. If they are not, put the level",
      "for censoring first, even if no row has it, as in factor(x, c(\"censored\", ...))."
    )
  } else if (grepl("^(cnsr|(is.?)?(censored|alive|survived))$", fold_case(status$name))) {
    doubt("has", shown[2], "as the event, although its name suggests that those are censored.")
  } else if (length(last) >= max(10, length(time) / 20) && isTRUE(all(last == max(2, last)))) {
    doubt(
      "is", shown[last[1]], "in all", with_commas(length(last)), "rows that end at the longest",
      "time. That is taken as an event, but looks like censoring at the end of the study."
    )
  }
  lost <- shown[says_lost(status_words(status)) & counts > 0 & status$roles == 2L]
  if (length(lost) > 0) {
    doubt(
      "has", listing(lost), "as a competing event, after which the event cannot happen. If those",
      "people were lost to follow-up, give them the first level, which is censoring."
    )
  }
}

#' Whether the first level names an event, or is first only because `factor()` sorted it there
#'
#' @inheritParams shown_values
#' @noRd
is_first_by_accident <- function(status) {
  words <- fold_case(trim(status_words(status)))
  is_sorted <- !is.unsorted(fixed_order(words)) || all(looks_like_number(words))
  !says_censored(words[1]) && !says_lost(words[1]) && (
    grepl("^(dead|death|died|deceased|event|fail|relaps|recur|progress|yes)", words[1]) ||
      (!is.null(status$event) && is_sorted)
  )
}

#' What a study keeps of its status, for the heading
#'
#' @inheritParams warn_of_status
#' @return A list: its `name`, and each level's shown `value`, `role` and `count`.
#' @noRd
count_status <- function(status, level) {
  list(
    name = status$name, value = shown_values(status), role = status$roles,
    count = tabulate(level, length(status$levels))
  )
}

#' Which values of the status are the event, competing and censored, with their counts
#'
#' @param study List from `read_study()`.
#' @return A string, or NULL if the outcome has no status.
#' @noRd
describe_status <- function(study) {
  coding <- study$follow_up$coding
  if (is.null(coding)) {
    return(NULL)
  }
  values <- paste0(coding$value, " (", with_commas(coding$count), ")")
  roles <- c("the event is" = 1L, "competing:" = 2L, "censored:" = 0L)
  roles <- roles[roles %in% coding$role]
  parts <- vapply(roles, function(role) listing(values[coding$role == role], 10), "")
  paste0("in ", coding$name, ", ", paste(names(roles), parts, collapse = "; "))
}
