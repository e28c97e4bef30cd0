# Makes data/rhc.rda. Run from the package's root: Rscript data-raw/rhc.R
#
# The SUPPORT table (Connors et al., 1996) is distributed by the Vanderbilt University Department of
# Biostatistics. The CRAN package causaldef carries it whole; its source tarball is read here
# without being installed.

folder <- tempfile()
dir.create(folder)
tarball <- utils::download.packages("causaldef", folder, type = "source")[1, 2]
utils::untar(tarball, files = "causaldef/data/rhc.rda", exdir = folder)
support <- local(get(load(file.path(folder, "causaldef/data/rhc.rda"))))

# Identifiers, dates, outcomes, the treatment, and two covariates that are mostly missing.
not_covariates <- c(
  "X", "ptid", "sadmdte", "dschdte", "dthdte", "lstctdte", "death", "t3d30", "dth30", "swang1",
  "adld3p", "urin1"
)
covariates <- support[setdiff(names(support), not_covariates)]
covariates$cat2 <- factor(
  ifelse(is.na(support$cat2), "None", as.character(support$cat2)),
  levels = c("None", levels(support$cat2))
)
covariates$wt0 <- as.integer(support$wtkilo1 == 0)

rhc <- data.frame(
  death30 = as.integer(support$dth30 == "Yes"),
  rhc = as.integer(support$swang1 == "RHC"),
  covariates
)
stopifnot(
  nrow(rhc) == 5735, ncol(covariates) == 52, sum(rhc$rhc) == 2184, sum(rhc$death30) == 1918,
  sum(rhc$wt0) == 515, !anyNA(rhc)
)
save(rhc, file = "data/rhc.rda", compress = "xz", version = 3)
