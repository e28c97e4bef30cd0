# Columns that code reads without naming them, as `get("y")` does.

# Put the column's own name in the place of each `get(name)`.
without_get <- function(code, data, env) {
  if (!is.call(code) || !"get" %in% all.names(code)) {
    return(code)
  }
  if (called_name(code) == "get" && length(code) == 2) {
    name <- tryCatch(eval(code[[2]], env), error = function(condition) NULL)
    return(if (is_string(name) && name %in% names(data)) as.name(name) else code)
  }
  for (i in which(vapply(code, is.call, NA))) code[[i]] <- without_get(code[[i]], data, env)
  code
}

# Code that names every column that it reads. A helper that finds `AVAL` and `CNSR` for itself
# becomes `{AVAL; CNSR; helper()}`, which is then read and stored like any other code.
with_columns_named <- function(code, data, env) {
  code <- without_get(code, data, env)
  if (!is.call(code)) {
    return(code)
  }
  called <- called_names(code)
  if (all(are_basic(called)) && !any(called %in% c("get", "get0", "mget", "eval"))) {
    return(code)
  }
  read <- character()
  watched <- new.env(parent = with_survival(code, env))
  lapply(setdiff(names(data), c(NA, "")), function(name) {
    makeActiveBinding(name, env = watched, function() {
      read <<- union(read, name)
      plain_vector(data[[name]], name)
    })
  })
  # Any fault is reported when the code is evaluated in earnest.
  tryCatch(suppressWarnings(suppressMessages(eval(code, watched))), error = function(fault) NULL)
  hidden <- lapply(setdiff(read, all.vars(code)), as.name)
  if (length(hidden) > 0) as.call(c(as.name("{"), hidden, code)) else code
}
