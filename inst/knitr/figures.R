# Sourced by the vignettes. With a palette, their figures take a third of the room, which keeps the
# installed package under 5 MB.
if (nzchar(Sys.which("pngquant"))) {
  knitr::knit_hooks$set(pngquant = knitr::hook_pngquant)
  knitr::opts_chunk$set(pngquant = "--nofs")
}
