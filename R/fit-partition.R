# Random divisions of the rows. Each is drawn within the arms, so that every part has both.

#' Split rows into a share and the rest
#'
#' @param rows Integer vector.
#' @param arm Integer vector: the treatment of every row of the study.
#' @param share Number. An arm with two rows or more keeps one on each side.
#' @return A list of sorted integer vectors: `drawn` and `rest`.
#' @noRd
draw_share <- function(rows, arm, share) {
  arms <- arm[rows]
  drawn <- logical(length(rows))
  # The first row's arm goes first, so that swapping the arms does not change the draw.
  for (members in list(which(arms == arms[1]), which(arms != arms[1]))) {
    count <- min(max(1, round(share * length(members))), length(members) - 1)
    drawn[members[sample.int(length(members), count)]] <- TRUE
  }
  list(drawn = rows[drawn], rest = rows[!drawn])
}

#' Deal rows into folds
#'
#' @inheritParams draw_share
#' @param folds Integer.
#' @param purpose String: what the folds are for.
#' @return Integer vector: each row's fold.
#' @noRd
draw_folds <- function(rows, arm, folds, purpose) {
  arms <- arm[rows]
  check_arm_sizes(arms, 2, purpose)
  fold <- integer(length(rows))
  fold[order(arms != arms[1], sample.int(length(rows)))] <- rep_len(seq_len(folds), length(rows))
  fold
}

#' @param arms Integer vector.
#' @param least Integer.
#' @param purpose String.
#' @noRd
check_arm_sizes <- function(arms, least, purpose) {
  treated <- sum(arms)
  if (min(treated, length(arms) - treated) < least) {
    abort(
      "rows", purpose, " needs at least ", counted(least, "row"), " in each arm, but has ",
      with_commas(treated), " treated and ", with_commas(length(arms) - treated), " control."
    )
  }
}

#' Check `validation`
#'
#' @param validation A share, or an index of the data's rows.
#' @param size Integer: the rows of the data.
#' @param kept Integer vector: those in the study.
#' @return A list: the `share`, and the study's `rows` if they were given.
#' @noRd
read_validation <- function(validation, size, kept) {
  if (is.numeric(validation) && length(validation) == 1) {
    return(list(share = check_level(validation, "validation")))
  }
  rows <- which(kept %in% row_numbers(validation, size, "validation"))
  list(share = length(rows) / length(kept), rows = rows)
}

#' Divide the rows among building, validation and estimation
#'
#' @param rows Integer vector.
#' @param arm Integer vector: the treatment of every row of the study.
#' @param settings List from `check_settings()`.
#' @param validation List from `read_validation()`.
#' @return A list of integer vectors. `search` is `building` and `validation` together.
#' @noRd
partition_rows <- function(rows, arm, settings, validation) {
  parts <- list(search = rows, estimation = rows, validation = integer())
  given <- if (settings$selection == "validation") validation$rows
  if (settings$honest > 0) {
    free <- if (is.null(given)) rows else setdiff(rows, given)
    check_arm_sizes(arm[free], 2, "`honest`")
    parts$estimation <- draw_share(free, arm, settings$honest * length(rows) / length(free))$drawn
    parts$search <- setdiff(rows, parts$estimation)
  }
  parts$building <- parts$search
  if (!is.null(given)) {
    parts$validation <- given
    parts$building <- setdiff(parts$search, given)
    check_arm_sizes(arm[parts$validation], 1, "`validation`")
    check_arm_sizes(arm[parts$building], 1, "Outside `validation`, growing the tree")
  } else if (settings$selection == "validation") {
    parts[c("validation", "building")] <- draw_share(parts$search, arm, validation$share)
  }
  parts
}
