# Random divisions of the rows. They move whole units: clusters if the study has them, and otherwise
# rows, each with its copies. Units are drawn within the arms, so that every part has them all.

# Group rows into units, and the units by their arms. Returns a list: each row's `unit`, from 1;
# each unit's `kind`, from 0, by the arms that it holds; and how many units hold each of the `arms`.
# The order of the levels changes no kind.
sampling_units <- function(rows, study) {
  arm <- study$arm[rows] + 1L
  seen <- unique(arm)
  sampling <- sampling_of(study)
  if (sampling$unit(study) == "row" && !is.unsorted(rows, strictly = TRUE)) {
    return(list(
      unit = seq_along(rows), kind = 2L * (match(arm, seen) - 1L),
      arms = tabulate(arm, arm_count(study))
    ))
  }
  unit <- first_seen(sampling$units(study, rows))
  holds <- matrix(FALSE, max(unit), arm_count(study))
  holds[cbind(unit, arm)] <- TRUE
  arms <- as.integer(colSums(holds))
  kind <- if (has_several_arms(study)) {
    # A unit goes with the rarest of its arms.
    max.col(holds[, seen[order(arms[seen])], drop = FALSE], "first") - 1L
  } else {
    1L + holds[, 3L - seen[1]] - holds[, seen[1]]
  }
  list(unit = unit, kind = kind, arms = arms)
}

# Split rows into a share and the rest. `share`: number. A kind with two units or more keeps one on
# each side. Returns a list of integer vectors, in the order of `rows`: `drawn` and `rest`.
draw_share <- function(rows, study, share) {
  units <- sampling_units(rows, study)
  drawn <- logical(length(units$kind))
  for (kind in 0:max(units$kind)) {
    members <- which(units$kind == kind)
    if (length(members) == 0) next
    count <- min(max(1, round(share * length(members))), length(members) - 1)
    drawn[members[sample.int(length(members), count)]] <- TRUE
  }
  drawn <- drawn[units$unit]
  list(drawn = rows[drawn], rest = rows[!drawn])
}

# Deal rows into folds.
draw_folds <- function(rows, study, folds, purpose) {
  units <- sampling_units(rows, study)
  check_arm_units(rows, study, 2, purpose, units)
  count <- length(units$kind)
  fold <- integer(count)
  fold[order(units$kind, sample.int(count))] <- rep_len(seq_len(folds), count)
  fold[units$unit]
}

# How many units hold each arm. Returns integer vector, in the order of the arms.
count_arm_units <- function(rows, study, units = sampling_units(rows, study)) {
  if (length(rows) == 0) integer(arm_count(study)) else units$arms
}

# Refuse a division that would leave a part without an arm.
check_arm_units <- function(rows, study, least, purpose, units = sampling_units(rows, study)) {
  counts <- count_arm_units(rows, study, units)
  if (min(counts) < least) {
    abort(
      "rows", purpose, " needs at least ", counted(least, sampling_of(study)$unit(study)),
      " in each arm, but has ", if (has_several_arms(study)) {
        listing(paste(with_commas(counts), "in", in_quotes(arm_names(study))), 10)
      } else {
        listing(rev(paste(with_commas(counts), arm_names(study))))
      }, "."
    )
  }
}

# Check `validation`. Returns a list: the `share`, and the study's `rows` if they were given.
read_validation <- function(validation, size, kept) {
  if (is.numeric(validation) && length(validation) == 1) {
    return(list(share = check_level(validation, "validation")))
  }
  rows <- which(kept %in% row_numbers(validation, size, "validation"))
  list(share = length(rows) / length(kept), rows = rows)
}

# Divide the rows among building, validation and estimation. Returns a list of integer vectors.
# `search` is `building` and `validation` together.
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

# `given`: the validation rows that the user chose, or NULL.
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
