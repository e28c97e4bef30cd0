# Fails if a file of R/ uses anything from a later stage than its own. A file's stage is its prefix.

stages <- c(
  "RcppExports", "base", "input", "sampling", "model", "outcome", "treatment", "study", "search",
  "estimate", "fit", "words", "result", "show", "plot", "convert", "paper", "cit", "causalit"
)

paths <- Sys.glob("R/*.R")
stage <- match(sub("[-.].*", "", basename(paths)), stages)
definitions <- lapply(paths, function(path) {
  assignments <- Filter(
    function(code) is.call(code) && identical(code[[1]], quote(`<-`)), parse(path)
  )
  stats::setNames(lapply(assignments, `[[`, 3), vapply(assignments, function(x) paste(x[[2]]), ""))
})
home <- stats::setNames(
  rep(seq_along(paths), lengths(definitions)), unlist(lapply(definitions, names))
)

faults <- c(
  sprintf("%s is in no stage", paths[is.na(stage)]),
  sprintf("%s is defined twice", unique(names(home)[duplicated(names(home))]))
)
for (i in which(!is.na(stage))) {
  for (name in names(definitions[[i]])) {
    used <- codetools::findGlobals(as.function(list(definitions[[i]][[name]])))
    later <- home[intersect(used, names(home))]
    later <- later[which(stage[later] > stage[i])]
    faults <- c(
      faults, sprintf("%s: %s uses %s, of %s", paths[i], name, names(later), paths[later])
    )
  }
}
writeLines(c(faults, paste("R's stages:", length(faults), "faults in", length(paths), "files")))
quit(status = as.integer(length(faults) > 0))
