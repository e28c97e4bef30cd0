# Cuts as text, with enough digits to pick the same rows as the tree.

# What the wording of a tree's rules takes from the data. A fit that carries a `wording` keeps to it
# as far as its own rows allow, so that a tree reads the same in every cohort or imputed data set to
# which it is refitted. `tree`: its maximal tree, or a part of that. Returns a list. For each
# `node`, `cuts` has its cut as text. For each covariate, `whole`, `two_valued` and `has_missing`
# describe its values, if the tree splits on it.
rule_wording <- function(fit, tree = fit$tree) {
  if (!is.null(fit[["words"]])) {
    return(fit$words$rules)
  }
  covariates <- split_covariates(fit$study)
  used <- seq_along(covariates) %in% tree$variable
  holds <- function(test) replace(used, used, vapply(covariates[used], test, NA))
  given <- fit[["wording"]]
  wording <- list(
    node = tree$node, cuts = rep(NA_character_, length(tree$node)), whole = holds(is_whole),
    two_valued = holds(is_two_valued), has_missing = holds(function(x) anyNA(x$values))
  )
  if (!is.null(given)) {
    wording$whole <- wording$whole & given$whole
    wording$two_valued <- wording$two_valued & wording$whole
  }
  if (!is.null(given$cuts)) {
    wording$two_valued <- wording$two_valued & given$two_valued
    wording$has_missing <- wording$has_missing | given$has_missing
    wording$cuts <- given$cuts[match(tree$node, given$node)]
    # "age < 40" was the cut 39.5 only while every age was whole.
    wording$cuts[tree$variable %in% which(given$whole & !wording$whole)] <- NA
  }
  wanted <- is.finite(tree$cut) & is.na(wording$cuts)
  for (j in unique(tree$variable[wanted])) {
    if (is_categorical(covariates[[j]])) next
    at <- which(tree$variable == j & wanted)
    wording$cuts[at] <- texts_of_cuts(tree$cut[at], covariates[[j]], whole = wording$whole[j])
  }
  wording
}

is_whole <- function(covariate) {
  values <- covariate$values
  covariate$kind == "numeric" && all(values == round(values) & abs(values) < 1e15, na.rm = TRUE)
}

# Whether a number is really a code for two groups, such as 0/1 or 1/2.
is_two_valued <- function(covariate) {
  seen <- covariate$values[!is.na(covariate$values)]
  is.null(covariate$units) && !isTRUE(covariate$clock) && length(seen) > 0 &&
    max(seen) - min(seen) == 1 && is_whole(covariate)
}

# Cuts of one covariate as text. `exact`: whether the text must divide every row as the cut does, or
# nearly all.
texts_of_cuts <- function(cuts, covariate, exact = TRUE, whole = is_whole(covariate)) {
  if (whole && !isTRUE(covariate$clock)) {
    return(trimws(paste(sprintf("%.0f", ceiling(cuts) + 0), c(covariate$units, "")[1])))
  }
  values <- sort(covariate$values)
  below <- findInterval(cuts, values, left.open = TRUE)
  slack <- if (exact) 0 else length(values) %/% 200
  mapply(
    cut_text, cuts, values[pmax(below - slack, 1)], values[pmin(below + 1 + slack, length(values))],
    MoreArgs = list(covariate = covariate)
  )
}

# The shortest text for a cut that divides the data as the cut does. `below`, `above`: the data's
# nearest values on each side.
cut_text <- function(cut, below, above, covariate) {
  divides <- function(value) value > below & value <= above
  if (covariate$kind == "date") {
    return(format(.Date(ceiling(cut))))
  }
  if (covariate$kind == "datetime") {
    whole <- divides(ceiling(cut))
    time <- .POSIXct(if (whole) ceiling(cut) else cut, covariate$zone)
    return(format(time, if (whole) "%Y-%m-%d %H:%M:%S %Z" else "%Y-%m-%d %H:%M:%OS6 %Z"))
  }
  if (isTRUE(covariate$clock)) {
    near <- c(60 * floor(cut / 60 + 0.5), ceiling(cut), round(cut, c(3, 6)))
    return(clock_text(near[match(TRUE, divides(near), nomatch = length(near))]))
  }
  whole_digits <- if (abs(cut) < 1e15) nchar(sprintf("%.0f", abs(cut))) else 0
  texts <- sprintf("%.*g", max(3L, whole_digits):17L, cut)
  text <- texts[match(TRUE, divides(as.numeric(texts)), nomatch = length(texts))]
  paste(c(text, covariate$units), collapse = " ")
}

# A time of day, with its seconds only if it has any.
clock_text <- function(seconds) {
  size <- abs(seconds)
  paste0(
    if (seconds < 0) "-", sprintf("%02.0f:%02.0f", size %/% 3600, size %% 3600 %/% 60),
    if (size %% 60 > 0) sub("[.]?0*$", "", sprintf(":%09.6f", size %% 60))
  )
}
