# Measuring text, and making it fit.

text_width <- function(text, cex, font = 1) {
  max(0, graphics::strwidth(text, "inches", cex = cex, font = font))
}

line_height <- function(cex) graphics::par("cin")[2] * graphics::par("cex") * cex

# Break text into lines that fit. Returns character vector, with the attribute `whole`: whether
# nothing was cut.
wrap_text <- function(text, width, cex, most = Inf) {
  most <- max(1, most)
  # A rule breaks between its conditions if it can, and never just after a comparison.
  split_wide <- function(parts, pattern) {
    unlist(lapply(parts, function(part) {
      if (text_width(part, cex) <= width) part else strsplit(part, pattern, perl = TRUE)
    }))
  }
  conditions <- strsplit(text, " (?=& )", perl = TRUE)[[1]]
  lines <- character()
  for (word in split_wide(split_wide(conditions, "(?<![<>=&!]) "), " ")) {
    last <- length(lines)
    if (last > 0 && text_width(paste(lines[last], word), cex) <= width) {
      lines[last] <- paste(lines[last], word)
    } else {
      lines <- c(lines, word)
      if (last >= most) break
    }
  }
  kept <- lines[seq_len(min(length(lines), most))]
  cut <- graphics::strwidth(kept, "inches", cex = cex) > width
  if (length(kept) < length(lines)) cut[length(kept)] <- TRUE
  kept[cut] <- vapply(kept[cut], function(line) {
    shorter <- paste0(substring(line, 1, rev(seq_len(nchar(line)))), "...")
    c(shorter[graphics::strwidth(shorter, "inches", cex = cex) <= width], "...")[1]
  }, "")
  structure(kept, whole = !any(cut))
}

all_whole <- function(labels) all(vapply(labels, attr, NA, "whole"))

# How a subgroup's label starts: any mark of a caution, and its node number.
label_number <- "^(! )?[0-9]+[)] "

# Wrap labels, shortening those that are too long while keeping them apart. Long names lose their
# middles first. Then a rule loses the conditions that it can spare. At worst a subgroup has only
# its number, and a condition only its comparison. Returns list of results of `wrap_text()`.
fit_labels <- function(labels, width, cex, most) {
  fitted <- unname(Map(wrap_text, labels, width, cex, most))
  width <- rep_len(width, length(labels))
  most <- rep_len(most, length(labels))
  long <- which(!vapply(fitted, attr, NA, "whole"))
  if (length(long) == 0) {
    return(fitted)
  }
  versions <- lapply(c(36, 28, 22, 16, 12, 9), shorten_names, labels = labels)
  numbered <- grepl(label_number, labels)
  last_resort <- ifelse(
    numbered, node_labels(labels),
    sub("^.*?( [<>]?= | < | in [{]| is )", "...\\1", versions[[6]], perl = TRUE)
  )
  for (i in long) {
    options <- c(
      vapply(versions[1:4], `[`, "", i),
      if (numbered[i]) sparer_rules(versions[[4]], i) else versions[[5]][i],
      utils::tail(sparer_rules(versions[[6]], i), 1), last_resort[i]
    )
    for (option in unique(options)) {
      fitted[[i]] <- wrap_text(option, width[i], cex, most[i])
      if (attr(fitted[[i]], "whole")) break
    }
    attr(fitted[[i]], "whole") <- FALSE
  }
  fitted
}

node_labels <- function(labels) sub("^(! )?([0-9]+)[)] .*", "\\1Node \\2", labels)

# Drop the middles of long names and levels, unless that would make two of them alike.
shorten_names <- function(labels, limit) {
  joints <- gregexpr(
    paste0(label_number, "|[)]? & [(]?| [<>]?= | < | in [{]|, |[}]| or missing"), labels
  )
  phrases <- regmatches(labels, joints, invert = TRUE)
  long <- unique(unlist(phrases))
  # A cut or a date with digits left out would be another number.
  long <- long[nchar(long) > limit & !grepl("^[-0-9.e+: ]+( [[:alpha:]]+)?$", long)]
  if (length(long) == 0) {
    return(labels)
  }
  short <- long
  for (size in rev(seq(limit, max(nchar(long)) - 1))) {
    ending <- (size - 3) %/% 2
    trial <- paste0(
      trimws(substr(long, 1, size - 3 - ending)), "...",
      trimws(substring(long, nchar(long) - ending + 1))
    )
    usable <- nchar(long) > size & !trial %in% trial[duplicated(trial)]
    short[usable] <- trial[usable]
  }
  regmatches(labels, joints, invert = TRUE) <- lapply(phrases, function(x) {
    replace(x, x %in% long, short[stats::na.omit(match(x, long))])
  })
  labels
}

# A rule, then versions with ever fewer conditions, none of which fits another of the rules.
sparer_rules <- function(labels, i) {
  conditions <- strsplit(sub(label_number, "", labels), " & ", fixed = TRUE)
  number <- regmatches(labels[i], regexpr(label_number, labels[i]))
  kept <- conditions[[i]]
  versions <- labels[i]
  for (condition in utils::head(kept, -1)) {
    rest <- setdiff(kept, condition)
    if (!any(vapply(conditions[-i], function(other) all(rest %in% other), NA))) {
      kept <- rest
      versions <- c(versions, paste0(number, "... ", paste(kept, collapse = " & ")))
    }
  }
  versions
}

# Draw lines of text, aligned left. `below`: how many of the lines fall below `y`.
draw_lines <- function(lines, x, y, cex, below = length(lines) / 2, ...) {
  if (length(lines) > 0) {
    offsets <- rev(seq_along(lines)) - below - 0.5
    graphics::text(x, y + offsets * line_height(cex), lines, adj = c(0, 0.5), cex = cex, ...)
  }
}

# The layout with the largest text that fits, or else the smallest.
largest_fitting <- function(lay_out, largest, smallest) {
  for (cex in largest * seq(1, smallest, length.out = 5)) {
    layout <- lay_out(cex)
    if (layout$fits) break
  }
  layout
}
