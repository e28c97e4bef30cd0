#' How strong would a missed confounder have to be?
#'
#' A confounder's strength is two shares: of the outcome's variance that the covariates leave
#' unexplained, and of the variance of the treatment weights. The *robustness value* is the least
#' share, of both, that could bring an effect to 0 (a ratio to 1). The *bounds* hold the effect
#' under any confounder of a given strength, however it acts.
#'
#' Shares are taken within each subgroup. For the difference between two, the bounds add, since the
#' bias may differ in sign. If the subgroups' intervals allow for the search, so does the
#' difference's, by adding their margins. The search enlarges differences, so judge one by its
#' limit.
#'
#' Only confounding of the first treatment is bounded, not of censoring or switching.
#'
#' @param fit A fit from [cit()].
#' @param benchmark Character vector of covariates, or a list of groups of them. The models are
#'   refitted without each, to bound the effects under a confounder as strong as it is, beyond the
#'   other covariates, in the whole sample. Group those that stand in for each other. The models'
#'   noise adds a little to each, and less with more `repeats`.
#' @param ... For `plot()`, graphical parameters.
#' @param strength One share or two, of the outcome and then the weights, at which to give bounds.
#' @inheritParams subgroups
#' @param x A result of `cit_sensitivity()`.
#' @param type String: which of the result's tables.
#' @param digits Integer: the significant digits to show.
#' @param main,xlab,xlim,col,note As in [plot.cit()].
#' @return A list of class `"cit_sensitivity"`:
#' \describe{
#'   \item{`effects`}{A row for each `term`, whose `type` is `"overall"`, `"subgroup"` or
#'     `"difference"`. `robustness` is the robustness value of the `estimate`, and
#'     `robustness.limit` that of the nearer of `conf.low` and `conf.high`.}
#'   \item{`confounders`}{Each `confounder`'s shares, `outcome` and `treatment`, and the one
#'     `equivalent` share to compare with a robustness value.}
#'   \item{`bounds`}{For each term and confounder: `bound.low`, `bound.high`, and their limits.}
#'   \item{`sentences`}{The findings, in words for a paper.}
#' }
#' @references Chernozhukov V, Cinelli C, Newey W, Sharma A, Syrgkanis V (2022). Long story short:
#'   omitted variable bias in causal machine learning. NBER Working Paper 30302.
#' @seealso [cit_refit()] for a negative control.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence", repeats = 1)
#' plot(cit_sensitivity(fit, benchmark = c("X1", "X3")))
#' @export
cit_sensitivity <- function(fit, benchmark = NULL, ..., strength = if (is.null(benchmark)) 0.03,
                            level = 0.95, by = NULL, data = NULL, labels = FALSE,
                            contrasts = c("reference", "pairwise")) {
  fit <- check_verb(check_fit(fit), "cit_sensitivity")
  check_dots(..., .caller = "cit_sensitivity")
  if (is_randomised(fit$study)) {
    refuse_together("cit_sensitivity()", "a randomised trial", list(why = paste(
      "`propensity` says that chance alone decided who was treated, so there is no bias to bound.",
      "If it did not, fit again without `propensity`"
    )))
  }
  check_level(level)
  contrasts <- check_contrasts(contrasts)
  strength <- check_strength(strength)
  asked <- sensitivity_subgroups(fit, by, data, labels)
  fit <- asked$fit
  benchmarks <- read_benchmarks(fit, benchmark)
  crossfitted <- with_cross_fitting(fit, "cit_sensitivity")
  parts <- residual_parts(crossfitted)
  views <- contrast_views(fit, contrasts)
  strengths <- c(
    if (!is.null(strength)) {
      stats::setNames(list(strength[rep(1, length(views)), , drop = FALSE]), "")
    },
    benchmark_strengths(crossfitted, benchmarks, views, parent.frame())
  )
  tables <- lapply(seq_along(views), function(i) {
    effects <- sensitivity_effects(views[[i]], parts, asked$terms, level)
    tables <- sensitivity_tables(views[[i]], effects, confounder_table(strengths, i))
    lapply(tables, with_arm_names, views[[i]])
  })
  result <- lapply(stats::setNames(nm = names(tables[[1]])), function(name) {
    data.frame(do.call(rbind, lapply(tables, `[[`, name)), row.names = NULL)
  })
  result <- c(result, list(
    level = level, ratio = is_ratio(fit), effect = effect_name(fit),
    heading = describe_design(fit)[c("Effect", "Estimand", "Adjusted for")],
    analysis = describe_analysis(fit), notes = sensitivity_notes(fit, is.null(by))
  ))
  structure(c(result, list(sentences = sensitivity_sentences(result))), class = "cit_sensitivity")
}

# Returns NULL, or a matrix of one row.
check_strength <- function(strength) {
  if (is.null(strength)) {
    return(NULL)
  }
  roles <- c("outcome", "treatment")
  is_named <- !is.null(names(strength))
  is_valid <- is.numeric(strength) && length(strength) %in% 1:2 && !anyNA(strength) &&
    all(strength >= 0 & strength < 1) && (!is_named || setequal(names(strength), roles))
  if (!is_valid) {
    refuse(strength, "strength", paste(
      "one or two shares from 0 to below 1, such as 0.05 or c(outcome = 0.1, treatment = 0.02)"
    ))
  }
  matrix(if (is_named) strength[roles] else strength, 1, 2, dimnames = list(NULL, roles))
}

# The `fit`, with labels and with the variables of any planned `terms` in its models.
sensitivity_subgroups <- function(fit, by, data, labels) {
  if (is.null(by)) {
    if (!is.null(data)) abort("argument", "`data` serves only `by`.")
    return(list(fit = with_labels(fit, labels)))
  }
  plan <- read_terms(by, "by", "~ sex + I(age >= 65)")
  if (length(plan$expressions) == 0) abort("formula", "`by` has no terms.")
  plan$variables <- grouping_variables(check_verb(fit, "planned"), plan$expressions, data, plan$env)
  wording <- planned_wording(fit, plan, labels)
  fit <- with_planned_variables(fit, plan, data)
  if (!isFALSE(labels)) fit$shown_names <- wording$variables
  list(fit = fit, terms = planned_terms(plan, wording))
}

# `bounded_effects()` for one contrast: overall, and in the tree's leaves or in planned `terms`.
sensitivity_effects <- function(fit, parts, terms, level) {
  described <- function(groups, table, type, ...) {
    effects <- bounded_effects(fit, parts, groups, table, level, ...)
    is_pair <- effects$b <= nrow(table)
    effects$type <- ifelse(is_pair, "difference", type)
    effects$term <- table$rule[effects$a]
    effects$term[is_pair] <- sprintf(
      "[%s] %s [%s]", effects$term, contrast_operator(fit), table$rule[effects$b]
    )[is_pair]
    first <- table$caution[effects$a]
    effects$caution <- ifelse(is_pair & is.na(first), table$caution[effects$b], first)
    effects$caution[is_pair & !is.na(effects$caution)] <- "One of its subgroups has a caution."
    effects
  }
  nodes <- node_table(fit, level)
  sets <- if (!is.null(terms)) {
    lapply(unname(terms), function(term) {
      table <- term_table(term, fit, fit_data(fit), level)
      described(as_groups(term$group), table, "subgroup", term$tested)
    })
  } else if (nrow(nodes) > 1) {
    is_searched <- interval_kind(fit) == "adjusted"
    list(described(node_groups(fit), nodes[is_leaf(fit), ], "subgroup", TRUE, is_searched))
  }
  root <- replace(nodes[1, ], "rule", "Overall")
  effects <- do.call(
    rbind, c(list(described(all_together(overall_rows(fit)), root, "overall")), sets)
  )
  effects[order(effects$type == "difference"), ]
}

# The confounders' strengths for the `i`th contrast. The one without a name is the user's own.
confounder_table <- function(strengths, i) {
  share <- function(role) vapply(strengths, function(x) x[i, role], 0, USE.NAMES = FALSE)
  table <- data.frame(
    confounder = as.character(names(strengths)), benchmark = nzchar(names(strengths)),
    outcome = share("outcome"), treatment = share("treatment")
  )
  given <- paste(as_percent(table$outcome), "and", as_percent(table$treatment))
  table$confounder[!table$benchmark] <- given[!table$benchmark]
  table$equivalent <- equivalent_share(table$outcome, table$treatment)
  table
}

sensitivity_tables <- function(fit, effects, confounders) {
  ratio <- is_ratio(fit)
  widest <- effect_bounds(fit)[2]
  shown <- function(x, type) {
    most <- widest * (1 + (type == "difference"))
    if (ratio) exp(x) else if (is.na(widest)) x else pmin(pmax(x, -most), most)
  }
  each <- effects[rep(seq_len(nrow(effects)), nrow(confounders)), ]
  of <- confounders[rep(seq_len(nrow(confounders)), each = nrow(effects)), ]
  ends <- lapply(c(low = -1, high = 1), function(sign) {
    lapply(bound_end(each, bias_factor(of$outcome, of$treatment), sign, ratio), shown, each$type)
  })
  value <- function(x) if (ratio) exp(x) else x
  list(
    effects = data.frame(
      effects[c("term", "type")], estimate = value(effects$value),
      conf.low = value(effects$value - effects$below),
      conf.high = value(effects$value + effects$above),
      robustness = robustness_values(effects, "bound", ratio),
      robustness.limit = robustness_values(effects, "limit", ratio), caution = effects$caution
    ),
    confounders = confounders,
    bounds = data.frame(
      each[c("term", "type")], confounder = of$confounder, estimate = value(each$value),
      bound.low = ends$low$bound, bound.high = ends$high$bound, conf.low = ends$low$limit,
      conf.high = ends$high$limit, caution = each$caution
    )
  )
}
