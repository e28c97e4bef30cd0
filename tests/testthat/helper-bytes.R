# Whether any of some numbers is among an object's bytes, at any offset.
holds_any <- function(x, numbers) {
  bytes <- serialize(x, NULL)
  any(vapply(0:7, function(skip) {
    any(
      numbers %in% readBin(bytes[(skip + 1):length(bytes)], "double", length(bytes), endian = "big")
    )
  }, NA))
}

# The length of the longest vector in an object or its attributes; Inf if it has an environment.
longest_part <- function(x) {
  if (is.function(x) || is.environment(x)) {
    return(Inf)
  }
  parts <- c(if (is.recursive(x)) as.list(unclass(x)), attributes(x))
  max(length(x), unlist(lapply(parts, longest_part)))
}
