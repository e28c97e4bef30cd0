# Measures the intervals that allow for the search, and writes search.csv. From the package's root:
#
#   Rscript inst/paper/search.R

source("inst/paper/runner.R")
source("inst/paper/search-designs.R")
source("inst/paper/search-measures.R")
options(causalit.threads = 1)

designs <- c(search_designs, several_arm_designs)
write_results(Map(measure_design, names(designs), designs), "search")
