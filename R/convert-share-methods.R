# What a shared model answers. Each kind of model has, for each generic, the function that `answers`
# and the arguments that it `takes`. Any other that the original takes is refused.

plot_arguments <- c("type", "main", "digits", "xlab", "xlim", "col", "note")

shared_methods <- function(kind) {
  method <- function(answers, ...) list(answers = answers, takes = c(...))
  effects <- c("contrasts", "simultaneous")
  switch(kind,
    tree = list(
      print = method(print_shared_tree, "level", "digits", effects),
      plot = method(plot_shared_tree, plot_arguments, "level", effects),
      tidy = method(tidy.cit, "conf.int", "conf.level", "exponentiate", "adjust", effects),
      glance = method(glance_at_shared, "conf.level"),
      predict = method(predict.cit, "newdata", "type", "se.fit", "contrasts"),
      coef = method(coef.cit, "contrasts")
    ),
    ensemble = list(
      print = method(print_shared_ensemble, "level", "digits", "contrasts"),
      summary = method(shared_summary, "level", "contrasts"),
      plot = method(plot_shared_ensemble, plot_arguments, "level", "contrasts"),
      tidy = method(tidy_shared_ensemble, "conf.int", "conf.level", "type", "contrasts"),
      glance = method(glance_at_shared, "contrasts"),
      predict = method(predict.cit_ensemble, "newdata", "contrasts")
    ),
    rule = list(
      print = method(print.cit_policy, "level", "digits"),
      summary = method(summary.cit_policy, "level"),
      plot = method(plot.cit_policy, plot_arguments, "level"),
      tidy = method(tidy.cit_policy, "conf.int", "conf.level"),
      glance = method(glance.cit_policy, "conf.level"),
      predict = method(predict.cit_policy, "newdata", "type", "cost", "ration")
    )
  )
}

ask_shared <- function(x, generic, arguments, env = parent.frame()) {
  method <- shared_methods(model_kind(x))[[generic]] %||% refuse_shared(paste0(generic, "()"))
  model <- unlocked(x)
  model_fit(model)
  original <- names(formals(get(paste0(generic, ".", class(model)[1]))))
  for (name in setdiff(intersect(names(arguments), original), c(method$takes, ""))) {
    refuse_shared(in_ticks(name))
  }
  do.call(method$answers, c(list(model), arguments), envir = env)
}

#' @export
print.cit_shared <- function(x, ...) {
  ask_shared(x, "print", list(...))
  say("This is a shared copy, without the rows.")
  invisible(x)
}

#' @export
summary.cit_shared <- function(object, ...) ask_shared(object, "summary", list(...))

#' @export
plot.cit_shared <- function(x, ...) ask_shared(x, "plot", list(...))

#' @method tidy cit_shared
#' @export
tidy.cit_shared <- function(x, ...) ask_shared(x, "tidy", list(...))

#' @method glance cit_shared
#' @export
glance.cit_shared <- function(x, ...) ask_shared(x, "glance", list(...))

#' @export
coef.cit_shared <- function(object, ...) ask_shared(object, "coef", list(...))

#' @export
nobs.cit_shared <- function(object, ...) {
  warn_of_slips(...names(), "nobs", character())
  model_fit(unlocked(object))$size
}

#' @export
predict.cit_shared <- function(object, newdata = NULL, ...) {
  if (is.null(newdata)) refuse_shared("predict() without `newdata`")
  ask_shared(object, "predict", list(newdata = newdata, ...), parent.frame())
}

print_shared_tree <- function(x, level = 0.95, digits = 3, ..., contrasts = "reference",
                              simultaneous = FALSE) {
  warn_of_slips(...names(), "print", names(formals()))
  digits <- check_count(digits, "digits", 1, 15)
  table <- contrast_table(x, level, contrasts, simultaneous)
  print_heading(fit_title(x), x$words$heading)
  print_nodes <- if (is.null(table[["versus"]])) print_two_arms else print_several_arms
  print_nodes(x, table, level, digits)
  notes <- c(x$words$notes, describe_family(x, contrasts, simultaneous))
  if (length(notes) > 0) say(paste(notes, collapse = " "))
}

plot_shared_tree <- function(x, type = "tree", level = 0.95, main = NULL, digits = 3, ...,
                             xlab = NULL, xlim = NULL, col = NULL, note = NULL,
                             contrasts = "reference", simultaneous = FALSE) {
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  type <- check_choice(type, "type", eval(formals(plot.cit)$type))
  draw <- list(tree = plot_tree, effects = plot_effects)[[type]] %||%
    refuse_shared(paste("The", type, "plot"))
  style <- check_style(main, xlab, xlim, col, note, level, digits, is_ratio(x))
  style[c("contrasts", "simultaneous")] <- list(check_contrasts(contrasts), simultaneous)
  on_page(list(...), draw(x, style))
}

glance_at_shared <- function(x, conf.level = 0.95, ..., contrasts = "reference") {
  warn_of_slips(...names(), "glance", character())
  check_stored_level(conf.level)
  x[["glance"]] %||% for_contrasts(x$glances, contrasts)
}

check_stored_level <- function(level) {
  if (check_level(level) != 0.95) refuse_shared("A confidence level other than 0.95")
}

shared_summary <- function(x, level = 0.95, ..., contrasts = "reference") {
  check_dots(..., .caller = "summary")
  check_stored_level(level)
  for_contrasts(x$summaries, contrasts)
}

print_shared_ensemble <- function(x, level = 0.95, digits = 3, ..., contrasts = "reference") {
  summary <- shared_summary(x, level, ..., contrasts = contrasts)
  print_ensemble(summary, check_count(digits, "digits", 1, 15), most = 5)
}

tidy_shared_ensemble <- function(x, conf.int = TRUE, conf.level = 0.95, ..., type = "groups",
                                 contrasts = "reference") {
  warn_of_slips(...names(), "tidy", names(formals()))
  type <- check_choice(type, "type", eval(formals(tidy.cit_ensemble)$type))
  table <- shared_summary(x, conf.level, contrasts = contrasts)[[type]] %||%
    refuse_shared(paste("The table of", type))
  with_limits_if(table, conf.int)
}

plot_shared_ensemble <- function(x, type = "groups", level = 0.95, digits = 3, main = NULL, ...,
                                 xlab = NULL, xlim = NULL, col = NULL, note = NULL,
                                 contrasts = "reference") {
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  type <- check_choice(type, "type", eval(formals(plot.cit_ensemble)$type))
  summary <- shared_summary(x, level, contrasts = contrasts)
  style <- check_style(main, xlab, xlim, col, note, level, digits)
  on_page(list(...), switch(type,
    groups = plot_sorted_groups(summary, x$fit, style),
    importance = plot_importance(summary$importance, summary$heterogeneity, style),
    refuse_shared(paste("The", type, "plot"))
  ))
}
