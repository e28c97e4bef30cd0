# Builds the documentation's site into _build/site, from the installed package.

# The site needs nothing from the network, such as its releases' dates on CRAN.
options(pkgdown.internet = FALSE)
pkgdown::build_site(install = FALSE, new_process = FALSE, preview = FALSE)

# The README links to the vignettes' sources, as suits a checkout.
home <- "_build/site/index.html"
lines <- gsub("vignettes/([a-z-]+)[.]Rmd", "articles/\\1.html", readLines(home))
lines <- gsub("\"NEWS.(md|html)\"", "\"news/index.html\"", lines)
writeLines(gsub("inst/bench/README.(md|html)", "benchmark.html", lines), home)
rmarkdown::pandoc_convert(
  normalizePath("inst/bench/README.md"), "html", "gfm",
  output = file.path(normalizePath("_build/site"), "benchmark.html"),
  options = c("--standalone", "--metadata=pagetitle:Benchmark")
)
