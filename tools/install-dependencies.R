# Installs whatever is missing for one purpose, reading the lists from DESCRIPTION:
#
#   Rscript tools/install-dependencies.R run        to build and use the package
#   Rscript tools/install-dependencies.R test       also its Suggests
#   Rscript tools/install-dependencies.R develop    also the linters, the checker and the sanitizers
#   Rscript tools/install-dependencies.R compare    also the peers in the benchmark and simulations
#   Rscript tools/install-dependencies.R website    also pkgdown
#   Rscript tools/install-dependencies.R platforms  the compilers and emulator of other platforms
#
# As root on Debian or Ubuntu it takes built packages from apt, and only the rest from CRAN.

description_fields <- list(
  run = c("Imports", "LinkingTo"),
  test = c("Imports", "LinkingTo", "Suggests"),
  develop = c("Imports", "LinkingTo", "Suggests", "Config/Needs/develop"),
  compare = c("Imports", "LinkingTo", "Suggests", "Config/Needs/compare"),
  website = c("Imports", "LinkingTo", "Suggests", "Config/Needs/website"),
  platforms = "LinkingTo"
)

# Named by the program that shows each to be present.
system_packages <- list(
  run = c(`g++` = "g++"),
  test = c(`g++` = "g++", pandoc = "pandoc", pngquant = "pngquant"),
  develop = c(
    `g++` = "g++", `clang++` = "clang", `clang-format` = "clang-format",
    `clang-tidy` = "clang-tidy", pandoc = "pandoc", qpdf = "qpdf", git = "git", tidy = "tidy",
    pdflatex = "texlive-latex-recommended", pdflatex = "texlive-fonts-recommended",
    texi2dvi = "texinfo", ccache = "ccache", pngquant = "pngquant"
  ),
  compare = c(`g++` = "g++"),
  website = c(`g++` = "g++", pandoc = "pandoc"),
  platforms = c(
    `g++` = "g++", `clang++` = "clang", `aarch64-linux-gnu-g++` = "g++-aarch64-linux-gnu",
    `x86_64-w64-mingw32-g++-posix` = "g++-mingw-w64-x86-64-posix", `qemu-aarch64` = "qemu-user"
  )
)

#' @param fields Character vector: fields of DESCRIPTION.
#' @return Character vector: the packages that they list and that are not installed.
missing_packages <- function(fields) {
  listed <- unlist(strsplit(stats::na.omit(read.dcf("DESCRIPTION", fields)[1, ]), ","))
  packages <- trimws(sub("[(].*", "", listed))
  unique(packages[!nzchar(vapply(packages, function(name) system.file(package = name), ""))])
}

#' @param packages Character vector: Debian packages. Those that apt does not have are passed over.
install_from_apt <- function(packages) {
  is_root <- identical(Sys.info()[["effective_user"]], "root")
  if (length(packages) == 0 || !is_root || !nzchar(Sys.which("apt-get"))) {
    return(invisible())
  }
  system2("apt-get", c("update", "-qq"))
  available <- intersect(packages, system2("apt-cache", "pkgnames", stdout = TRUE))
  system2(
    "apt-get", c("install", "-qq", "-y", "--no-install-recommends", available),
    env = "DEBIAN_FRONTEND=noninteractive", stdout = FALSE
  )
}

#' @param packages Character vector: CRAN packages.
install_from_cran <- function(packages) {
  if (length(packages) == 0) {
    return(invisible())
  }
  if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  utils::install.packages(packages, Ncpus = 2)
}

# cobalt, from CRAN, brings a vctrs under which Debian 12's dplyr fails, and mice with it.
outdated_packages <- function() {
  version <- function(name) if (nzchar(system.file(package = name))) utils::packageVersion(name)
  if (isTRUE(version("vctrs") >= "0.6.0") && isTRUE(version("dplyr") < "1.1.0")) "dplyr"
}

# No program shows that this library is present.
missing_libcxx <- function() {
  if (length(Sys.glob("/usr/lib/llvm-*/lib/libc++abi.so")) == 0) c("libc++-dev", "libc++abi-dev")
}

use_writable_library <- function() {
  if (file.access(.libPaths()[1], mode = 2) != 0) {
    personal <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1]
    dir.create(personal, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(personal, .libPaths()))
  }
}

purpose <- match.arg(commandArgs(trailingOnly = TRUE)[1], names(description_fields))
fields <- description_fields[[purpose]]
programs <- system_packages[[purpose]]

use_writable_library()
install_from_apt(c(
  programs[!nzchar(Sys.which(names(programs)))], if (purpose == "platforms") missing_libcxx(),
  sprintf("r-cran-%s", tolower(missing_packages(fields)))
))
install_from_cran(missing_packages(fields))
if ("Suggests" %in% fields) install_from_cran(outdated_packages())

if (length(missing_packages(fields)) > 0) {
  stop("could not install: ", toString(missing_packages(fields)), call. = FALSE)
}
