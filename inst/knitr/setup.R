# Sourced by the vignettes.

# `needs`: the packages without which the page's code is not run. `height`: that of its figures.
# Returns whether they are all there.
set_up <- function(needs = character(), height = 3.5) {
  absent <- needs[!nzchar(vapply(needs, function(name) system.file(package = name), ""))]
  if (length(absent) > 0) cat("**This code was not run, since it needs", toString(absent), "**\n\n")
  cat("<style>pre > code.sourceCode, pre code { white-space: pre-wrap; }</style>\n")
  knitr::opts_chunk$set(
    comment = "#>", collapse = TRUE, fig.width = 7, fig.height = height, dpi = 96,
    eval = length(absent) == 0
  )
  options(width = 84, knitr.kable.NA = "")
  # With a palette, figures take a third of the room.
  if (nzchar(Sys.which("pngquant"))) {
    knitr::knit_hooks$set(pngquant = knitr::hook_pngquant)
    knitr::opts_chunk$set(pngquant = "--nofs")
  }
  length(absent) == 0
}
