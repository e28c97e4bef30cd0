# A sensitivity analysis in words.

share_text <- function(share) {
  text <- ifelse(is.na(share), "-", sprintf("%.1f%%", 100 * share))
  replace(text, which(share > 0 & share < 0.0005), "<0.1%")
}

sensitivity_notes <- function(fit, is_tree) {
  c(
    if (is_tree && nrow(fit$frame) > 1) interval_note(fit),
    if (!is_tree) describe_refitting(fit),
    if (anyNA(fit$study$y)) {
      paste(
        "Only confounding of the treatment at the start is bounded, not of whose outcome is",
        "unknown. The outcome's variance includes the noise of those losses, so the bounds are",
        "cautious."
      )
    }
  )
}

# For each contrast, the findings on the overall effect and on the most robust difference.
sensitivity_sentences <- function(x) {
  contrast <- function(table) row_contrasts(table)
  unlist(lapply(unique(contrast(x$effects)), function(name) {
    own <- lapply(x[c("effects", "confounders", "bounds")], function(table) {
      table[contrast(table) == name, ]
    })
    overall <- own$effects[1, ]
    of <- if (nzchar(name)) paste(" of", comparison_names(overall))
    pairs <- own$effects[own$effects$type == "difference" & !is.na(own$effects$robustness), ]
    pairs <- pairs[order(!is.na(pairs$caution), -pairs$robustness.limit, -pairs$robustness), ]
    c(
      robustness_sentence(x, overall, paste0("the overall effect", of), own),
      if (nrow(pairs) > 0) {
        subject <- paste0(
          "the ", if (nrow(pairs) > 1) "most robust ", "contrast between subgroups", of, ", ",
          pairs$term[1]
        )
        robustness_sentence(x, pairs[1, ], subject, own)
      }
    )
  }))
}

# `effect`: one row of the effects. `own`: the tables of its contrast.
robustness_sentence <- function(x, effect, subject, own) {
  if (is.na(effect$robustness.limit)) {
    return(paste0("There is no interval for ", subject, ", so it cannot be bounded."))
  }
  text <- format_effects(effect$estimate, effect$conf.low, effect$conf.high)
  null <- as.integer(x$ratio)
  benchmarks <- own$confounders[own$confounders$benchmark, ]
  strongest <- benchmarks$confounder[which.max(benchmarks$equivalent)]
  bound <- own$bounds[own$bounds$term == effect$term & own$bounds$confounder %in% strongest, ]
  paste0(
    "To explain away ", subject, " (", text$estimate, "; ", as_percent(x$level), " CI ",
    text$interval, "), an unmeasured confounder would have to account for ",
    share_text(effect$robustness), " of the residual variance of both the outcome and the ",
    "treatment weights; ", if (effect$robustness.limit > 0) {
      paste0("at ", share_text(effect$robustness.limit), ", the interval could include ", null)
    } else {
      paste("the interval includes", null, "without any")
    }, ".",
    if (nrow(bound) > 0) {
      text <- bound_texts(bound[1, ], 3)
      paste0(
        " With a confounder as strong as ", strongest, " (",
        share_text(max(benchmarks$equivalent)), "), it could lie anywhere from ", text$bounds, " (",
        as_percent(x$level), " CI ", text$interval, ")."
      )
    },
    if (!is.na(effect$caution)) paste(" Caution:", effect$caution)
  )
}

# The `bounds` and their `interval`, to the same decimals. A ratio's may be infinite.
bound_texts <- function(table, digits) {
  ends <- unlist(table[c("bound.low", "bound.high", "conf.low", "conf.high")], use.names = FALSE)
  text <- format_effects(replace(ends, is.infinite(ends), NA), NA, NA, digits)$estimate
  text <- matrix(replace(text, is.infinite(ends), "infinity"), ncol = 4)
  joined <- function(j) ifelse(text[, j] == "NA", "-", paste(text[, j], "to", text[, j + 1]))
  list(bounds = joined(1), interval = joined(3))
}
