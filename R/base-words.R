# Names, values and counts as they appear in messages and output.

in_ticks <- function(x) paste0("`", x, "`")

in_quotes <- function(x) encodeString(as.character(x), quote = "\"")

with_commas <- function(x) formatC(x, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")

counted <- function(x, noun) paste0(with_commas(x), " ", noun, if (x != 1) "s")

as_percent <- function(x) ifelse(is.na(x), "NA", paste0(signif(100 * x, 3), "%"))

# `most`: how many to list before "and n more".
listing <- function(x, most = 5) {
  if (length(x) > most + 1) x <- c(x[seq_len(most)], paste(with_commas(length(x) - most), "more"))
  last <- length(x)
  if (last < 2) paste(x, collapse = "") else paste(toString(x[-last]), "and", x[last])
}

name_nodes <- function(x) paste(if (length(x) > 1) "nodes" else "node", listing(x))

# Say what was found where something else was expected.
describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) == 1 && !is.object(x)) {
    if (is.character(x)) in_quotes(x) else format(x)
  } else {
    paste0("an object of class ", class(x)[1], " and length ", with_commas(length(x)))
  }
}

# Suggest the nearest of some names.
did_you_mean <- function(name, known) {
  distance <- utils::adist(name, known, ignore.case = TRUE)[1, ]
  near <- which(distance <= min(2, nchar(name) / 2))
  if (length(near) == 0) {
    return("")
  }
  paste0(" Did you mean ", in_ticks(known[near[which.min(distance[near])]]), "?")
}

# Format effects and their limits to a common number of decimals. `digits`: significant digits of a
# typical interval's larger limit. Returns a list of character vectors: `estimate` and `interval`.
format_effects <- function(estimate, low, high, digits = 3) {
  sizes <- pmax(abs(estimate), abs(low), abs(high), na.rm = TRUE)
  size <- stats::median(sizes[sizes > 0], na.rm = TRUE)
  magnitude <- if (is.na(size)) 0 else floor(log10(size))
  show <- function(x) {
    if (abs(magnitude) > 6) {
      sprintf("%.*e", digits - 1L, x)
    } else {
      sprintf("%.*f", as.integer(max(0, digits - 1 - magnitude)), x)
    }
  }
  interval <- ifelse(is.na(low), "NA", paste(show(low), "to", show(high)))
  list(estimate = show(estimate), interval = interval)
}

# Print a paragraph, wrapped to the console.
say <- function(..., label = "") {
  indent <- strrep(" ", nchar(label))
  lines <- strwrap(paste0(...), max(20, getOption("width") - nchar(label)))
  writeLines(paste0(c(label, rep(indent, length(lines) - 1)), lines))
}

whole_percent <- function(share) sprintf("%.0f%%", 100 * share)

format_p <- function(p) {
  text <- sprintf("%.*f", 2L + (p < 0.1 & !is.na(p)), p)
  text[which(p < 0.001)] <- "< 0.001"
  text[which(p > 0.99)] <- "> 0.99"
  text
}

p_equals <- function(p) paste("p", sub("^([^<>])", "= \\1", format_p(p)))

as_sentences <- function(phrases) paste0(capitalised(phrases), ".", collapse = " ")

capitalised <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))

# An effective size rounded down, as the cautions give it.
whole_rows <- function(size) floor(size + 1e-6)
