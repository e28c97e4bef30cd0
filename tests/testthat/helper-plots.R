# Draws a plot. Gives its `value`, and the arguments of its calls to each graphics primitive.
record_plot <- function(x, ..., size = c(9, 9)) {
  grDevices::pdf(NULL, width = size[1], height = size[2])
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  value <- plot(x, ...)
  calls <- lapply(grDevices::recordPlot()[[1]], `[[`, 2)
  names <- vapply(calls, function(call) c(call[[1]]$name, "")[1], "")
  drawn <- split(lapply(calls, function(call) unname(as.list(call)[-1])), names)
  c(drawn, list(value = value, boxes = do.call(rbind, lapply(drawn$C_text, text_boxes))))
}

# Where the strings of one call to text() lie, in inches, and their size in points.
text_boxes <- function(arguments) {
  text <- as.character(arguments[[2]])
  cex <- arguments[[7]]
  width <- graphics::strwidth(text, "inches", cex = cex)
  left <- arguments[[1]]$x - width * c(arguments[[3]], 0.5)[1]
  boxes <- data.frame(text, left, right = left + width, y = arguments[[1]]$y, points = 12 * cex)
  boxes[text != "", ]
}

# The strings that a plot draws.
plotted_text <- function(fit, ...) lapply(record_plot(fit, ...)$C_text, `[[`, 2)

plotted_words <- function(fit, ...) paste(unlist(plotted_text(fit, ...)), collapse = " ")

# What print(), summary() and the two plots of effects say.
everywhere <- function(fit) {
  console <- vapply(list(fit, summary(fit)), function(x) {
    gsub(" +", " ", paste(capture.output(print(x)), collapse = " "))
  }, "")
  c(console, plotted_words(fit), plotted_words(fit, "effects"))
}
