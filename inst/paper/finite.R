# Coverage of a finite population's effect, from a tenth of it sampled to a census. Each run has a
# new population, sample and allocation. Writes finite.csv. From the package's root:
#
#   Rscript inst/paper/finite.R

source("inst/paper/runner.R")
options(causalit.threads = 1)

patients <- stats::na.omit(causalit::rhc[c("age", "sex", "meanbp1", "crea1")])

# The effect varies with age and at random, between people and between sites.
draw_population <- function(sites, size, assigned) {
  x <- patients[sample(nrow(patients), sites * size, TRUE), ]
  x$site <- rep(seq_len(sites), each = size)
  by_site <- function(sd) stats::rnorm(sites, sd = sd * (size > 1))[x$site]
  x$effect <- 1 + 0.06 * (x$age - 62) + by_site(0.4) + stats::rnorm(nrow(x), sd = 0.5)
  x$A <- if (assigned == "people") {
    stats::rbinom(nrow(x), 1, stats::plogis(0.02 * (x$age - 62)))
  } else {
    stats::rbinom(sites, 1, 0.5)[x$site]
  }
  x$Y <- 0.03 * x$age + log(x$crea1) + by_site(0.7) + x$A * x$effect + stats::rnorm(nrow(x))
  cbind(x, sites = sites)
}

run_once <- function(fraction, size, assigned, replicates) {
  drawn <- if (size == 1) 500 else 50
  population <- draw_population(round(drawn / fraction), size, assigned)
  sample <- population[population$site <= drawn, ]
  design <- survey::svydesign(~site, fpc = ~sites, data = sample)
  if (replicates) design <- survey::as.svrepdesign(design)
  fit <- fit_once(design, Y ~ age + sex + meanbp1 + crea1, maxdepth = 0)
  table <- causalit::subgroups(fit)
  data.frame(
    coverage = covers(table, mean(population$effect)), width = table$conf.high - table$conf.low,
    cautioned = !is.na(table$caution)
  )
}

fractions <- c(0.1, 0.5, 0.8, 1)
cells <- rbind(
  expand.grid(fraction = fractions, size = c(1, 12), assigned = "people", replicates = FALSE),
  expand.grid(fraction = fractions, size = 12, assigned = "sites", replicates = FALSE),
  expand.grid(fraction = 0.8, size = 12, assigned = c("people", "sites"), replicates = TRUE)
)
write_results(lapply(split(cells, seq_len(nrow(cells))), function(cell) {
  name <- paste("finite", cell$fraction, cell$size, cell$assigned, cell$replicates)
  data.frame(cell, summarise_runs(do.call(run_cell, c(list(name, 400, run_once), cell))))
}), "finite")
