# The treatment: its arms, in order, and which of them are the reference and the treated.

fewest_rows_in_arm <- 10

# Learn the treatment's coding. `options`: the arguments `treated` and `reference`. Returns as
# `learn_levels()`. Two arms have the control first. More keep their order, and have the numbers,
# from 0, of the `reference` and of any `treated` arm.
learn_treatment <- function(x, name, options) {
  subject <- paste("The treatment", in_ticks(name))
  coding <- learn_levels(x, name)
  check_assigned(coding$levels, name, subject)
  if (length(coding$levels) > 2) check_arms(x, coding, name, subject)
  if (is.null(coding$codes)) check_spelling(coding$levels, name, FALSE)
  name <- in_ticks(name)
  if (length(coding$levels) == 1) {
    abort(
      "treatment", subject, " has only one arm: it is ", in_quotes(coding$levels),
      " in every row used. An effect needs both treated and control rows."
    )
  }
  treated <- chosen_level(options$treated, "treated", coding, name)
  reference <- chosen_level(options$reference, "reference", coding, name)
  if (isTRUE(treated == reference)) {
    abort("argument", "`treated` and `reference` name the same arm. They must differ.")
  }
  if (length(coding$levels) == 2) {
    return(with_second(coding, c(treated, 3L - reference), "treated", name))
  }
  coding$reference <- c(reference, 1L)[1] - 1L
  coding$treated <- if (!is.null(treated)) treated - 1L
  coding
}

# Refuse what a trial's tables hold, in place of an arm, for someone who was never given one.
check_assigned <- function(arms, name, subject) {
  if (all(arms %in% 0:1)) {
    return(invisible())
  }
  key <- gsub("[^a-z]", "", fold_case(arms))
  unassigned <- grepl(paste0(
    "^(scr(een(ing)?|n)fail.*|failedscreen.*|(not|un|non|never)(assi?gn(ed)?|allocated|enrolled)|",
    "(not|un|never)randomi[sz]ed|unplannedtreatment|notapplicable)$"
  ), key)
  # Elsewhere "Not treated" is an arm like any other.
  is_cdisc <- length(arms) > 2 && grepl("^(TRT[0-9]*[AP]|(ACT)?ARM(CD)?)$", name)
  unassigned <- unassigned | (is_cdisc & key %in% c("nottreated", "nottrt", "assignednottreated"))
  if (any(unassigned)) {
    abort(
      "treatment", subject, " has the value ", in_quotes(arms[unassigned][1]), ", which would be ",
      "an arm. Leave those people out with `subset`, or rename it if it is one."
    )
  }
}

# Refuse several arms if any may be a dose, a typo or a code for missing.
check_arms <- function(x, coding, name, subject) {
  arms <- coding$levels
  refuse_arms <- function(...) abort("treatment", subject, " has ", ...)
  values <- paste0(with_commas(length(arms)), " values (", quoted(arms), ")")
  if (!is.factor(x) && (!is.character(x) || all(looks_like_number(trim(arms))))) {
    refuse_arms(
      values, ", which may be doses, or include a code for missing. Set any such code to NA. If ",
      "each value is an arm, write `treatment = ", factor_call(name), "`. For an amount, ",
      "use `dose = TRUE`."
    )
  }
  if (length(arms) > limits[["arms"]]) {
    refuse_arms(values, ", and the limit is ", limits[["arms"]], " arms. Combine some.")
  }
  key <- gsub("(?<=\\p{L})[-_.](?=\\p{L})", "", spelling_key(arms), perl = TRUE)
  for (same in alike(arms, skeleton_of(key))) {
    refuse_arms(
      "values that differ only in case or spaces, or in punctuation: ", same,
      ". Make these spellings the same."
    )
  }
  unknown <- key %in% missing_markers |
    grepl("^(unknown|refused|don.?tknow|not(recorded|known|available|reported|stated))$", key) |
    (grepl("^(-[0-9]+|9+)$", key) & sum(looks_like_number(key)) == 1)
  if (any(unknown)) {
    refuse_arms(
      "the value ", in_quotes(arms[unknown][1]), ", which would be an arm. Set it to NA if it ",
      "means missing, or else rename it."
    )
  }
  sizes <- tabulate(level_numbers(x, coding), length(arms))
  smallest <- which.min(sizes)
  if (sizes[smallest] < fewest_rows_in_arm) {
    refuse_arms(
      values, ", but ", in_quotes(arms[smallest]), " is in only ", counted(sizes[smallest], "row"),
      ", and each of several arms needs ", fewest_rows_in_arm, ". Correct it if it is a typo, ",
      "combine it with another arm, or leave it out with `subset`."
    )
  }
  # Arms often differ in a number or a letter, as "10 mg" and "Drug B" do.
  words <- spelling_key(gsub("[0-9]|\\b[a-z]\\b|\\b[iv]+\\b", "", fold_case(arms)))
  near <- matrix(utils::adist(words) %in% 1:2, length(arms)) & nchar(words) > 4
  near <- near | outer(key, key, function(short, long) startsWith(long, short))
  typo <- which(near & outer(10 * sizes, sizes, `<`), arr.ind = TRUE)
  if (nrow(typo) > 0) {
    warn(
      "text", subject, " has ", in_quotes(arms[typo[1, 1]]), " in ", sizes[typo[1, 1]], " rows, ",
      "which is taken as an arm. Correct it if it is a typo for ", in_quotes(arms[typo[1, 2]]), "."
    )
  }
}

# Refuse a `treated` that several arms need and lack, or would ignore.
check_treated_arm <- function(treatment, estimand) {
  if (length(treatment$levels) > 2 && is.null(treatment$treated) == (estimand == "ATT")) {
    abort(
      "argument", "With several arms, `treated` and `estimand = \"ATT\"` go together: `treated` ",
      "names the arm whose rows the effects are for. `reference` names the arm to compare with."
    )
  }
}
