# A fit keeps the user's own learner, with copies of the objects that its code names and nothing
# else from its environment. It then refits alike after those objects change, in another process, or
# on a parallel worker.

# The study that a fit keeps, with the user's learners detached.
with_own_learners <- function(study) {
  custom <- vapply(study$models, function(model) model$kind == "custom", NA)
  if (any(custom)) study$models[custom] <- detached(study$models[custom], new.env())
  study
}

# A fit's study, ready to be refitted. Fits from the first release hold no learner, and find it
# again through their call.
study_with_learners <- function(fit, env) {
  study <- fit$study
  for (role in estimators[[fit$settings$estimator]]$models) {
    model <- study$models[[role]]
    if (model$kind != "custom" || is.function(model[["fit"]])) next
    found <- tryCatch(eval(fit$call[[role]], env), error = function(condition) NULL)
    if (!inherits(found, "cit_learner") || found$kind != "custom") {
      abort(
        "model", "This fit was saved without its learner(), and its ", role, " learner ",
        in_ticks(deparse1(fit$call[[role]])), " is not defined here. Define it again first."
      )
    }
    study$models[[role]] <- detached(unclass(found), new.env())
  }
  study
}

# A copy of an object whose functions and formulas have left their environments. `memo`: the
# `originals` met so far and their `mirrors`, so that functions which shared an environment still
# do.
detached <- function(x, memo) {
  if (typeof(x) == "list" && !is.data.frame(x)) {
    parts <- lapply(unclass(x), detached, memo)
    attributes(parts) <- attributes(x)
    return(parts)
  }
  env <- if (typeof(x) == "closure" || inherits(x, "formula")) environment(x)
  if (is.null(env) || isNamespace(env) || identical(env, emptyenv()) || isS4(x)) {
    return(x)
  }
  if (is.function(x)) x <- utils::removeSource(x)
  mirror <- mirror_of(env, memo)
  for (name in names_needed(x, env)) {
    if (exists(name, mirror, inherits = FALSE)) next
    # The name is taken first, in case the function calls itself.
    assign(name, NULL, mirror)
    value <- if (name == "...") detached_dots(env, memo) else detached(get(name, env), memo)
    assign(name, value, mirror)
  }
  environment(x) <- mirror
  x
}

# The `...` of a function that made a learner, with its arguments evaluated.
detached_dots <- function(env, memo) {
  values <- detached(eval(quote(list(...)), env), memo)
  hold <- function(...) {
    list(...)
    environment()[["..."]]
  }
  if (length(values) > 0) do.call(hold, values, quote = TRUE)
}

# The environment that stands in for one of the user's.
mirror_of <- function(env, memo) {
  position <- Position(function(original) identical(original, env), memo$originals)
  if (!is.na(position)) {
    return(memo$mirrors[[position]])
  }
  top <- parent.env(utils::tail(own_environments(env), 1)[[1]])
  if (!isNamespace(top)) top <- globalenv()
  mirror <- new.env(parent = top)
  memo$originals <- c(memo$originals, env)
  memo$mirrors <- c(memo$mirrors, mirror)
  mirror
}

# An environment and its parents, up to the global one or to a package's code.
own_environments <- function(env) {
  parent <- if (!identical(env, globalenv()) && !identical(env, emptyenv())) parent.env(env)
  is_last <- is.null(parent) || isNamespace(parent) || identical(parent, emptyenv())
  c(env, if (!is_last) own_environments(parent))
}

# The names that a function or formula needs and that another process might lack.
names_needed <- function(x, env) {
  used <- code_names(if (is.function(x)) call("function", formals(x), body(x)) else unclass(x))
  homes <- own_environments(env)
  own <- unique(unlist(lapply(homes, names)))
  # Code also reaches a function through a string, or as a method of one that it calls.
  methods <- own[vapply(own, function(name) any(startsWith(name, paste0(used$calls, "."))), NA)]
  functions <- intersect(c(used$calls, used$strings, methods), own)
  # An argument of an enclosing function may be missing, or fail when it is evaluated.
  value_of <- function(name) tryCatch(list(get(name, env)), error = function(condition) NULL)
  is_defined <- function(name) name == "..." || !is.null(value_of(name))
  is_attached <- function(name) {
    home <- environment(get0(name, env, mode = "function"))
    isNamespace(home) && !getNamespaceName(home) %in% c("base", "stats", "causalit")
  }
  c(
    Filter(function(name) is.function(value_of(name)[[1]]), functions),
    Filter(is_defined, intersect(used$values, own)),
    Filter(is_attached, setdiff(c(used$calls, used$values), c(own, "...")))
  )
}

# The names that some code uses without defining them first. Returns a list of character vectors:
# the `calls`, the `values`, and the `strings` in it.
code_names <- function(code) {
  found <- list(calls = character(), values = character(), strings = character())
  note <- function(kind, name) found[[kind]] <<- union(found[[kind]], name[nzchar(name)])
  # Gives the names that are sure to be local once `code` has run.
  walk <- function(code, local) {
    if (is.name(code)) note("values", setdiff(as.character(code), local))
    if (is.character(code)) note("strings", code[!is.na(code)])
    if (!is.call(code)) {
      return(local)
    }
    head <- if (is.name(code[[1]])) as.character(code[[1]]) else ""
    parts <- as.list(code)[-1]
    if (nzchar(head)) note("calls", head) else walk(code[[1]], local)
    if (head == "{") {
      return(Reduce(function(local, part) walk(part, local), parts, local))
    }
    if (head %in% c("<-", "=") && is.name(parts[[1]])) {
      return(c(walk(parts[[2]], local), as.character(parts[[1]])))
    }
    if (head %in% c("<-", "=", "<<-") && is.call(parts[[1]])) {
      note("calls", paste0(called_name(parts[[1]]), "<-"))
    }
    inner <- switch(head,
      "::" = ,
      ":::" = list(),
      "$" = ,
      "@" = parts[1],
      "function" = c(as.list(parts[[1]]), parts[2]),
      parts
    )
    bound <- switch(head,
      "function" = names(parts[[1]]),
      "for" = as.character(parts[[1]])
    )
    lapply(inner, walk, c(local, bound))
    local
  }
  walk(code, character())
  found
}
