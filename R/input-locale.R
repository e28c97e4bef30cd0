# Comparing, sorting and naming in the same way in every locale.

# Whether the locale knows only ASCII, as under `LANG=C`.
is_ascii_locale <- function() {
  info <- l10n_info()
  !info[["UTF-8"]] && !info[["Latin-1"]] && is.na(iconv("\u00e9", "UTF-8", ""))
}

# Text in UTF-8. In an ASCII locale, bytes that are valid UTF-8 are taken to be so.
as_utf8 <- function(text) {
  if (length(text) > 0 && is_ascii_locale()) {
    Encoding(text)[Encoding(text) == "unknown" & validUTF8(text)] <- "UTF-8"
  }
  enc2utf8(text)
}

# The capitals of the Latin, Greek and Cyrillic alphabets, and their small letters.
letter_cases <- local({
  by_32 <- c(0x41:0x5A, 0xC0:0xD6, 0xD8:0xDE, 0x391:0x3A1, 0x3A3:0x3AB, 0x410:0x42F)
  by_1 <- c(
    seq(0x100, 0x12E, 2), seq(0x132, 0x136, 2), seq(0x139, 0x147, 2), seq(0x14A, 0x176, 2),
    seq(0x179, 0x17D, 2)
  )
  by_80 <- 0x400:0x40F
  c(intToUtf8(c(by_32, by_1, by_80)), intToUtf8(c(by_32 + 32, by_1 + 1, by_80 + 80)))
})

# `tolower()` without the locale.
fold_case <- function(text) chartr(letter_cases[1], letter_cases[2], as_utf8(text))

# The alphabetical order of text, or the order of numbers.
fixed_order <- function(x) {
  if (is.character(x)) order(fold_case(x), as_utf8(x), method = "radix") else order(x)
}

# Find values among the labels of categories, however either is encoded or stored. Returns integer
# vector, as from `match()`.
match_labels <- function(x, labels) {
  if (is.factor(x)) {
    return(match_labels(levels(x), labels)[x])
  }
  distinct <- unique(x)
  text <- as.character(distinct)
  found <- match(as_utf8(text), as_utf8(labels))
  if (anyNA(found)) {
    # The double 100000 is written "1e+05", and the integer "100000".
    as_number <- function(text) {
      text <- sub("^(FALSE|[Ff]alse)$", "0", sub("^(TRUE|[Tt]rue)$", "1", text))
      suppressWarnings(as.numeric(text))
    }
    numbers <- as_number(labels)
    numbers[numbers %in% numbers[duplicated(numbers)]] <- NA
    found[is.na(found)] <- match(as_number(text[is.na(found)]), numbers, incomparables = NA)
  }
  found[match(x, distinct)]
}

# Spell a table's names as the symbols in some code are spelt. An ASCII locale cannot hold an
# accented symbol, and writes it as bytes or as an escape.
respell <- function(data, symbols) {
  if (is_ascii_locale()) {
    escaped <- enc2native(as_utf8(names(data)))
    found <- match(escaped, enc2native(as_utf8(as.character(symbols))))
    names(data) <- ifelse(is.na(found), escaped, symbols[found])
  }
  data
}

# Undo `respell()`.
as_spelt <- function(names, data) {
  if (!is_ascii_locale()) {
    return(names)
  }
  known <- attr(data, "known")
  found <- match(enc2native(as_utf8(names)), enc2native(as_utf8(known)))
  replace(names, !is.na(found), known[found[!is.na(found)]])
}
