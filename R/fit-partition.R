# Random divisions of the rows. They move whole units: clusters if the study has them, and otherwise
# rows, each with its copies. Units are drawn within the arms, so that every part has both.

#' Group rows into units, and the units by their arms
#'
#' @param rows Integer vector.
#' @param study List from `read_study()`.
#' @return A list: each row's `unit`, from 1; and each unit's `stratum`, which is 0 if it has only
#'   the first row's arm, 2 if only the other, and 1 if both. So swapping the arms changes no draw.
#' @noRd
sampling_units <- function(rows, study) {
  other_arm <- study$arm[rows] != study$arm[rows[1]]
  if (is.null(study[["cluster"]]) && !is.unsorted(rows, strictly = TRUE)) {
    return(list(unit = seq_along(rows), stratum = 2L * other_arm))
  }
  labels <- if (is.null(study[["cluster"]])) rows else study[["cluster"]][rows]
  unit <- match(labels, unique(labels))
  holds <- function(chosen) tabulate(unit[chosen], max(unit)) > 0
  list(unit = unit, stratum = 1L + holds(other_arm) - holds(!other_arm))
}

#' Split rows into a share and the rest
#'
#' @inheritParams sampling_units
#' @param share Number. A stratum with two units or more keeps one on each side.
#' @return A list of integer vectors, in the order of `rows`: `drawn` and `rest`.
#' @noRd
draw_share <- function(rows, study, share) {
  units <- sampling_units(rows, study)
  drawn <- logical(length(units$stratum))
  for (stratum in 0:2) {
    members <- which(units$stratum == stratum)
    if (length(members) == 0) next
    count <- min(max(1, round(share * length(members))), length(members) - 1)
    drawn[members[sample.int(length(members), count)]] <- TRUE
  }
  drawn <- drawn[units$unit]
  list(drawn = rows[drawn], rest = rows[!drawn])
}

#' Deal rows into folds
#'
#' @inheritParams sampling_units
#' @param folds Integer.
#' @param purpose String: what the folds are for.
#' @return Integer vector: each row's fold.
#' @noRd
draw_folds <- function(rows, study, folds, purpose) {
  units <- sampling_units(rows, study)
  check_arm_units(rows, study, 2, purpose, units)
  count <- length(units$stratum)
  fold <- integer(count)
  fold[order(units$stratum, sample.int(count))] <- rep_len(seq_len(folds), count)
  fold[units$unit]
}

#' Draw as many units as there are, with replacement
#'
#' @inheritParams sampling_units
#' @return Integer vector: their rows, sorted, each as often as its unit was drawn.
#' @noRd
draw_with_replacement <- function(rows, study) {
  units <- sampling_units(rows, study)
  count <- length(units$stratum)
  rep(rows, tabulate(sample.int(count, replace = TRUE), count)[units$unit])
}

#' How many units hold each arm
#'
#' @inheritParams sampling_units
#' @param units List from `sampling_units()`.
#' @return Integer vector: control, then treated.
#' @noRd
count_arm_units <- function(rows, study, units = sampling_units(rows, study)) {
  if (length(rows) == 0) {
    return(c(0L, 0L))
  }
  counts <- c(sum(units$stratum <= 1), sum(units$stratum >= 1))
  if (study$arm[rows[1]] == 1) rev(counts) else counts
}

#' Refuse a division that would leave a part without an arm
#'
#' @inheritParams count_arm_units
#' @param least Integer.
#' @param purpose String.
#' @noRd
check_arm_units <- function(rows, study, least, purpose, units = sampling_units(rows, study)) {
  counts <- count_arm_units(rows, study, units)
  if (min(counts) < least) {
    abort(
      "rows", purpose, " needs at least ",
      counted(least, if (is.null(study[["cluster"]])) "row" else "cluster"),
      " in each arm, but has ", with_commas(counts[2]), " treated and ", with_commas(counts[1]),
      " control."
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
#' @inheritParams sampling_units
#' @param settings List from `check_settings()`.
#' @param validation List from `read_validation()`.
#' @return A list of integer vectors. `search` is `building` and `validation` together.
#' @noRd
partition_rows <- function(rows, study, settings, validation) {
  parts <- list(search = rows, estimation = rows, validation = integer())
  given <- if (settings$selection == "validation") validation$rows
  check_whole_clusters(given, study)
  if (settings$honest > 0) {
    free <- if (is.null(given)) rows else setdiff(rows, given)
    check_arm_units(free, study, 2, "`honest`")
    share <- settings$honest * length(rows) / length(free)
    parts$estimation <- draw_share(free, study, share)$drawn
    parts$search <- setdiff(rows, parts$estimation)
    check_arm_units(parts$estimation, study, 1, "The share that `honest` holds out")
  }
  parts$building <- parts$search
  if (!is.null(given)) {
    parts$validation <- given
    parts$building <- setdiff(parts$search, given)
    check_arm_units(parts$validation, study, 1, "`validation`")
    check_arm_units(parts$building, study, 1, "Outside `validation`, growing the tree")
  } else if (settings$selection == "validation") {
    parts[c("validation", "building")] <- draw_share(parts$search, study, validation$share)
  }
  parts
}

#' @param given Integer vector: the validation rows that the user chose, or NULL.
#' @inheritParams sampling_units
#' @noRd
check_whole_clusters <- function(given, study) {
  cluster <- study[["cluster"]]
  divided <- if (length(given) > 0) intersect(cluster[given], cluster[-given])
  if (length(divided) > 0) {
    abort(
      "rows", "`validation` divides ", counted(length(divided), "cluster"), " between growing and ",
      "selecting the tree. Give it whole clusters, or a share."
    )
  }
}
