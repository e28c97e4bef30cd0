# A document is a list of blocks: headings, paragraphs, tables and figures. Their text is never
# markup. It is escaped once, as it becomes HTML, and Word files are converted from that.

heading_block <- function(text) list(list(type = "heading", text = text))

# A paragraph for each element. `style`: "plain", or "note" for the small print under a table.
text_blocks <- function(text, style = "plain") {
  lapply(text[nzchar(text)], function(text) list(type = "text", text = text, style = style))
}

paragraph_block <- function(...) text_blocks(paste(c(...), collapse = " "))

# `cells`: data frame of text, whose first `labels` columns hold words and the others figures.
table_block <- function(cells, caption = NULL, notes = NULL, labels = 1) {
  c(
    list(list(type = "table", cells = cells, caption = caption, labels = labels)),
    text_blocks(notes, "note")
  )
}

# `drawing`: code that plots. `height`: inches.
figure_block <- function(drawing, caption, height) {
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  draw_png(drawing, path, min(height, 8.5))
  list(list(type = "figure", png = readBin(path, "raw", file.size(path)), caption = caption))
}

draw_png <- function(drawing, path, height) {
  previous <- grDevices::dev.cur()
  with_context(
    grDevices::png(gsub("%", "%%", path, fixed = TRUE), 6.5, height, "in", 10, res = 200),
    "device", "This installation of R cannot draw PNG figures"
  )
  own <- grDevices::dev.cur()
  on.exit({
    grDevices::dev.off(own)
    if (previous > 1) grDevices::dev.set(previous)
  })
  drawing
}

# Number the tables and the figures that have captions.
with_numbers <- function(blocks) {
  for (type in c("table", "figure")) {
    own <- which(vapply(blocks, function(x) x$type == type && !is.null(x$caption), NA))
    for (i in seq_along(own)) {
      blocks[[own[i]]]$number <- paste0(capitalised(type), " ", i, ".")
    }
  }
  blocks
}

as_valid_text <- function(text) iconv(as_utf8(as.character(text)), "UTF-8", "UTF-8", sub = "byte")

escape_html <- function(text) {
  text <- as_valid_text(text)
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (mark in names(entities)) text <- gsub(mark, entities[[mark]], text, fixed = TRUE)
  # Word refuses a file that has any of these.
  text <- gsub("[\\x01-\\x1f\\x7f]|\\xef\\xbf[\\xbe\\xbf]", " ", text, perl = TRUE, useBytes = TRUE)
  `Encoding<-`(text, "UTF-8")
}

# The only way in which text enters the HTML.
element <- function(name, text, attributes = "") {
  paste0("<", name, attributes, ">", escape_html(text), "</", name, ">")
}

as_base64 <- function(bytes) {
  padding <- -length(bytes) %% 3
  triples <- colSums(matrix(c(as.integer(bytes), integer(padding)), 3) * 256^(2:0))
  digits <- charToRaw(paste(c(LETTERS, letters, 0:9, "+", "/"), collapse = ""))
  code <- digits[rep(triples, each = 4) %/% 64^(3:0) %% 64 + 1]
  rawToChar(replace(code, length(code) + 1 - seq_len(padding), charToRaw("=")))
}

caption_html <- function(block) {
  paste(element("strong", block$number), element("span", block$caption))
}

# Word needs to be told the columns' shares of the page. Each gets room for its longest word, and
# what is left goes to those that would otherwise wrap.
column_shares <- function(cells, room = 88) {
  longest <- function(text) max(1, nchar(text, "bytes"))
  least <- 3 + pmin(16, mapply(function(name, column) {
    longest(unlist(strsplit(c(name, column), " ", fixed = TRUE, useBytes = TRUE)))
  }, names(cells), cells))
  wanted <- pmax(2 + pmin(40, vapply(cells, longest, 0)) - least, 0)
  widths <- least + wanted * min(1, max(0, room - sum(least)) / max(1, sum(wanted)))
  widths / sum(widths)
}

# Word would break a line between a hyphen and the number that it makes negative.
with_minus_signs <- function(text) gsub("(^|[ (])-([0-9])", "\\1\u2212\\2", as_valid_text(text))

small_print <- function(text, class = "small") {
  element("span", text, sprintf(" class=\"%s\"", class))
}

table_html <- function(block, for_word) {
  cells <- block$cells
  is_label <- seq_along(cells) <= block$labels
  shares <- floor(100 * column_shares(cells))
  if (for_word) cells[!is_label] <- lapply(cells[!is_label], with_minus_signs)
  sides <- ifelse(is_label, "left", "right")
  cell <- function(text, side, name = "td", class = "small") {
    paste0(
      "<", name, " style=\"text-align: ", side, "\">", small_print(text, class), "</", name, ">"
    )
  }
  c(
    "<table>", if (!is.null(block$caption)) paste0("<caption>", caption_html(block), "</caption>"),
    if (for_word) c("<colgroup>", sprintf("<col style='width: %.0f%%' />", shares), "</colgroup>"),
    "<thead><tr>", cell(names(cells), sides, "th", "small heading"), "</tr></thead><tbody>",
    paste0("<tr>", do.call(paste0, unname(Map(cell, cells, sides))), "</tr>"), "</tbody></table>"
  )
}

block_html <- function(block, for_word) {
  switch(block$type,
    heading = element("h2", block$text),
    text = if (block$style == "note") {
      paste0("<p class=\"note\">", small_print(block$text), "</p>")
    } else {
      element("p", if (for_word) with_minus_signs(block$text) else block$text)
    },
    table = table_html(block, for_word),
    figure = paste0(
      "<figure><img src=\"data:image/png;base64,", as_base64(block$png), "\" alt=\"",
      escape_html(block$caption), "\" /><figcaption>", caption_html(block), "</figcaption></figure>"
    )
  )
}

page_style <- c(
  "body { max-width: 54em; margin: 2em auto; padding: 0 1em; font: 16px/1.5 sans-serif; }",
  "body { color: #222; background: white; overflow-wrap: break-word; }",
  "h1 { font-size: 1.6em; line-height: 1.25; } h2 { font-size: 1.25em; margin-top: 1.8em; }",
  "table { border-collapse: collapse; margin: 1.2em 0 0.6em; min-width: 60%; font-size: 0.9em; }",
  "thead, tbody { border: solid #444; border-width: 1px 0; font-variant-numeric: tabular-nums; }",
  "th, td { padding: 0.2em 0.6em; vertical-align: top; } th { vertical-align: bottom; }",
  "td[style$=right] { white-space: nowrap; } tbody tr:nth-child(even) { background: #f5f5f5; }",
  "caption, figcaption { text-align: left; font-size: 0.95rem; padding: 0.3em 0; }",
  "figure { margin: 1.2em 0; break-inside: avoid; } img { width: 100%; max-width: 44em; }",
  ".note { font-size: 0.85em; margin: 0.3em 0; }"
)

write_html <- function(title, blocks, path, for_word = FALSE) {
  lines <- c(
    "<!DOCTYPE html>", "<html lang=\"en\"><head><meta charset=\"utf-8\" />",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\" />",
    element("title", title), "<style>", page_style, "</style></head><body>",
    if (!for_word) element("h1", title), unlist(lapply(with_numbers(blocks), block_html, for_word)),
    "</body></html>"
  )
  writeLines(lines, path, useBytes = TRUE)
}

need_pandoc <- function() {
  need_package("rmarkdown", "A Word report")
  if (!rmarkdown::pandoc_available("2.11")) {
    abort(
      "package",
      "A Word report needs the program pandoc, 2.11 or later, which comes with RStudio. ",
      "Install it, or end `file` in \".html\", which needs nothing."
    )
  }
}

# The document is made in a folder of its own, so that a failure leaves `file` as it was.
write_document <- function(title, blocks, file, format) {
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  made <- file.path(folder, c("report.html", "report.docx"))
  write_html(title, blocks, made[1], for_word = format == "docx")
  if (format == "docx") {
    filter <- c("--lua-filter", system.file("word", "small-print.lua", package = "causalit"))
    with_context(
      rmarkdown::pandoc_convert(
        "report.html", "docx", "html", "report.docx", FALSE, filter, wd = folder
      ),
      "file", "pandoc could not make the Word file"
    )
  }
  made <- made[1 + (format == "docx")]
  if (!suppressWarnings(file.copy(made, file, overwrite = TRUE, copy.mode = FALSE))) {
    abort("file", "Could not write ", in_quotes(file), ". Is it open elsewhere, or read-only?")
  }
}
