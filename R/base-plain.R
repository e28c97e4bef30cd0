# A fit is plain data of its own: it holds no environment, and shares no column with the table.

# Strip code of anything that would drag an environment into a saved fit.
plain_code <- function(code) {
  if (is.function(code) || is.environment(code) || inherits(code, "cit_learner")) {
    return(quote(.not_stored))
  }
  if (inherits(code, "family")) {
    return(code$family)
  }
  if (!is.call(code)) {
    return(code)
  }
  parts <- as.list(code)
  # A sum of thousands of terms is nested too deeply for recursion, and only a formula has one.
  if (identical(parts[[1]], quote(`~`)) && length(all.names(code)) > 200) {
    return(as.call(parts))
  }
  if (identical(parts[[1]], quote(`function`))) parts <- parts[1:3]
  nested <- vapply(parts, function(part) is.call(part) || is.recursive(part), NA)
  parts[nested] <- lapply(parts[nested], plain_code)
  as.call(parts)
}

# A matched call, with the code behind any `..1` that came through a wrapper's dots.
written_call <- function(call, frame) {
  passed <- vapply(call, function(code) is.name(code) && startsWith(as.character(code), ".."), NA)
  dots <- as.list(eval(quote(substitute(list(...))), frame))
  for (name in names(call)[passed]) {
    own <- do.call(substitute, list(as.name(name), frame))
    call[name] <- if (name %in% names(dots)) dots[name] else list(own)
  }
  call
}

# Those of some fields that a list has.
only <- function(x, fields) unclass(x)[intersect(fields, names(x))]
