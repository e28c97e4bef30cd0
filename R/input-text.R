# Text that was meant as something else: a missing value, one category, a number, a date or an ID.

missing_markers <- c(
  "na", "n/a", "#n/a", "n.a.", "nan", "null", "\\n", "missing", ".", "-", "--", "?", "\u2013",
  "\u2014"
)

trim <- function(text) trimws(as_utf8(text), whitespace = "[\\h\\v]")

distinct_text <- function(x) {
  if (is.factor(x)) levels(x)[tabulate(x, nlevels(x)) > 0] else unique(x[!is.na(x)])
}

# The blanks among a text column's distinct values, once their encoding has been checked.
blank_values <- function(values, name) {
  if (!all(validEnc(values))) {
    abort(
      "text", in_ticks(name), " holds text in another encoding, such as ",
      in_quotes(values[!validEnc(values)][1]), ". Read the file again with its `fileEncoding`."
    )
  }
  values[is_blank(values)]
}

is_blank <- function(text) grepl("^[\\h\\v]*$", as_utf8(text), perl = TRUE)

# Read a text column's blanks as missing. `unpad`: whether " a " is "a", if it has both.
plain_text <- function(x, name, rows = NULL, unpad = FALSE) {
  used <- take_rows(x, rows)
  values <- distinct_text(used)
  blank <- blank_values(values, name)
  if (length(blank) > 0) {
    flag <- setdiff(values, blank)
    warn(
      "text", in_ticks(name), " is blank in ", counted(sum(used %in% blank), "row"),
      ", read as missing.", if (length(flag) == 1) {
        paste0(" If a blank means no, write I(", as_code(name), " == ", in_quotes(flag), ").")
      }
    )
    x[x %in% blank] <- NA
  }
  padded <- if (unpad) setdiff(values[startsWith(values, " ") | endsWith(values, " ")], blank)
  if (length(padded) > 0) {
    bare <- values[match(trimws(padded, whitespace = " "), values)][match(x, padded)]
    x[!is.na(bare)] <- bare[!is.na(bare)]
  }
  x
}

# Refuse text that does not look like categories.
check_categories <- function(x, values, name) {
  size <- sum(!is.na(x))
  count <- length(values)
  is_distinct <- (count > 20 && count > size / 2) || (count > 10 && count == size)
  if (!is.factor(x) || is_distinct) check_not_numbers(values, name, is.factor(x))
  if (is_distinct || (count > 100 && !is.factor(x))) {
    abort(
      "text", in_ticks(name), " has ", with_commas(count), " different values in ",
      counted(size, "row"), ", so it looks like an identifier or free text. Leave it out, as in ",
      "y ~ . - ", as_code(name), ", or write ", factor_call(name),
      " in the formula if these are categories."
    )
  }
  # `stringsAsFactors` makes a factor of numbers with a stray value.
  odd <- if (count > 25 && !is.ordered(x)) values[is.na(suppressWarnings(as.numeric(values)))]
  if (length(odd) > 0 && mean(looks_like_number(trim(values))) > 0.8) {
    warn(
      "text", in_ticks(name), " is a factor, so its ", count, " levels are taken as categories, ",
      "but they look like numbers that ", quoted(odd, 3), " turned into text. Convert ",
      "it with as.numeric(as.character(x)), or write ", factor_call(name), " in the formula."
    )
  }
  check_spelling(values, name)
}

check_not_numbers <- function(values, name, is_factor) {
  if (length(values) > 5000) {
    odd <- values[is.na(suppressWarnings(as.numeric(values)))]
    values <- union(utils::head(odd, 3), values[spread_rows(length(values), 5000)])
  }
  text <- trim(values)
  plain <- is.finite(suppressWarnings(as.numeric(text)))
  like_number <- looks_like_number(text)
  marker <- fold_case(text) %in% missing_markers
  many <- length(values) > 10
  date <- "^([0-9]{1,4}([-/.][[:alnum:]]{1,3}[-/.]| [A-Za-z]+ )|[A-Za-z]+ [0-9]{1,2}, )[0-9]{2,4}"
  if (many && mean(grepl(date, text) & !plain) > 0.8) {
    abort(
      "text", in_ticks(name), " holds dates as text, such as ", in_quotes(values[1]),
      ". Convert it with as.Date(), giving the format."
    )
  }
  if (all(plain)) {
    misread <- many && (!is_factor || any(as.numeric(text) != round(as.numeric(text))))
  } else {
    misread <- any(like_number) && (all(like_number | marker) || (many && mean(like_number) > 0.8))
  }
  if (misread) {
    odd <- c(values[!like_number], values[like_number & !plain])
    abort(
      "text", in_ticks(name), " looks like numbers stored as text",
      if (length(odd) > 0) paste0(", because of ", quoted(odd, 3)),
      ". Convert it to numbers (see `na.strings` and `dec` in read.csv()",
      if (is_factor) "; as.numeric() alone gives a factor's level numbers", "), or write ",
      factor_call(name), " in the formula if these are categories."
    )
  }
}

looks_like_number <- function(text) {
  is.finite(suppressWarnings(as.numeric(text))) |
    grepl("^[-+\u2212(]?\\p{Sc}?\\h?[0-9]+([.,'\\h][0-9]+)*\\h?[-%\\p{Sc})]?$", text, perl = TRUE)
}

# `is_covariate`: whether `factor()` would vouch for the values.
check_spelling <- function(values, name, is_covariate = TRUE) {
  key <- fold_case(gsub("[\\h\\v]+", " ", trim(values), perl = TRUE))
  for (same in alike(values, key)) {
    abort(
      "text", in_ticks(name), " has values that differ only in case or spaces: ", same,
      ". Make them the same, as with trimws() or tolower()",
      if (is_covariate) paste0(", or write ", factor_call(name), " in the formula if they differ"),
      "."
    )
  }
  for (same in alike(values, skeleton_of(key))) {
    warn(
      "text", in_ticks(name), " has values that look like spellings of one, but are kept apart: ",
      same, ". They differ only in punctuation, markup or how a letter is encoded."
    )
  }
  if (any(key %in% missing_markers)) {
    warn(
      "text", in_ticks(name), " has the value ", quoted(values[key %in% missing_markers]),
      ", which is kept as a category. Set it to NA if it means missing."
    )
  }
}

# The first values that share a key, in words, or NULL.
alike <- function(values, key) {
  if (anyDuplicated(key)) quoted(values[key == key[anyDuplicated(key)]])
}

# A list of values in words, in which a no-break space can be seen.
quoted <- function(x, most = 5) {
  shown <- gsub("\u00a0", "<no-break space>", in_quotes(utils::head(x, most + 1)), fixed = TRUE)
  listing(c(shown, character(length(x) - length(shown))), most)
}

# Text without its case or spaces of any kind, but for those that keep two numbers apart.
spelling_key <- function(text) {
  text <- gsub("(?<=[0-9])\\h+(?=[0-9])", "|", as_utf8(text), perl = TRUE)
  fold_case(gsub("[\\h\\v\\p{Cf}]", "", text, perl = TRUE))
}

# Text without the differences that copying and retyping bring.
skeleton_of <- function(text) {
  if (any(nchar(text, "bytes") > nchar(text))) {
    text <- fold_case(chartr(intToUtf8(0xFF01:0xFF5E), intToUtf8(0x21:0x7E), text))
    # An accented letter may be one character, or a letter and a mark.
    text <- gsub("\\p{Latin}\\p{M}+|(?![a-z])\\p{Latin}", "?", text, perl = TRUE)
  }
  markup <- "</?[a-z]+>|&[a-z]+;|\033\\[[0-9;]*m|^[*_]+|[*_.,;]+$|[\\s\\p{C}]"
  gsub(markup, "", text, perl = TRUE)
}

factor_call <- function(name) paste0("factor(", as_code(name), ")")

# A column's name as it is written in a formula.
as_code <- function(name) deparse(as.name(enc2native(name)), backtick = TRUE)
